import { InputError } from '../../support/errors.js';
import { SoupBuilder, type Soup } from './soup.js';
import { Words } from './words.js';

/** Reads the vertices, faces and groups. Materials, normals and texture coordinates say nothing about the solid. */
export function parseObj(bytes: Buffer): Soup {
  const words = new Words(bytes);
  const soup = new SoupBuilder();
  const coordinate = (): number => {
    words.nextInContinuedLine();
    return words.coordinate();
  };
  // A face may come before its vertices, so the highest index is checked at the end.
  let highest = { vertex: -1, line: 0 };
  let object = '';
  do {
    if (!words.nextInContinuedLine()) continue;
    if (words.is('v')) {
      soup.addVertex(coordinate(), coordinate(), coordinate());
    } else if (words.is('f')) {
      const corners: number[] = [];
      while (words.nextInContinuedLine() && !words.startsWith('#')) {
        const index = Number(/^[+-]?\d+(?=$|[/#])/.exec(words.text())?.[0]);
        const vertex = index < 0 ? soup.vertexCount + index : index - 1;
        if (!(vertex >= 0)) words.fail(`${words.quoted()} is not the number of a vertex. They count from 1.`);
        if (vertex > highest.vertex) highest = { vertex, line: words.line };
        corners.push(vertex);
      }
      if (corners.length < 3) words.fail('a face has fewer than three vertices. The file is damaged or cut short.');
      soup.addPolygon(corners);
    } else if (words.is('o')) {
      object = words.nameInLine(/\s#/);
      soup.startGroup(object);
    } else if (words.is('g')) {
      // The format calls the faces of no group `default`.
      const group = words.nameInLine(/\s#/);
      soup.startGroup(group === '' || group === 'default' ? object : group);
    } else if (words.is('surf')) {
      words.fail('free-form surfaces are not read. Export the model as polygons.');
    }
  } while (words.nextLine());
  if (highest.vertex >= soup.vertexCount) {
    throw new InputError(
      `line ${highest.line}: a face names vertex ${highest.vertex + 1}, but the file has only ${soup.vertexCount}.`,
    );
  }
  return soup.finish();
}
