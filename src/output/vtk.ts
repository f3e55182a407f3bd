import { readFileSync } from 'node:fs';
import type { Dimension } from '../geometry/surface.js';
import { RunError } from '../support/errors.js';
import { compress, decompress } from './compression.js';
import { onFile, writeWhole } from './files.js';
import type { Grid, GridField, Values } from './grid.js';
import { element, openTag, XmlFile } from './xml.js';

type ArrayType = new (content: number | ArrayBuffer) => Values;

const ARRAY_TYPES = { Float64: Float64Array, Float32: Float32Array, Int32: Int32Array, UInt8: Uint8Array };
/** VTK's codes of the vertex, the line, the triangle and the tetrahedron, by their count of points. */
const CELL_TYPES: Record<number, number> = { 1: 1, 2: 3, 3: 5, 4: 10 };
const DATA_START = '<AppendedData encoding="raw">\n_';

const typeName = (values: Values): string => Object.entries(ARRAY_TYPES).find(([, type]) => values instanceof type)![0];

/** Points and vectors have three components in VTK, also in 2D. */
const storedComponents = ({ components }: GridField): number => (components === 2 ? 3 : components);

/** Tuples of `from` numbers, cut or padded with zeros to `to`. */
function reshaped(values: Values, from: number, to: number): Values {
  if (from === to) return values;
  const count = values.length / from;
  const shared = Math.min(from, to);
  const result = new (values.constructor as ArrayType)(count * to);
  for (let tuple = 0; tuple < count; tuple++) {
    for (let k = 0; k < shared; k++) result[tuple * to + k] = values[tuple * from + k];
  }
  return result;
}

function arrayAttributes(field: GridField): Record<string, string | number> {
  return { type: typeName(field.values), Name: field.name, NumberOfComponents: storedComponents(field) };
}

const pointsOf = (grid: Grid): GridField => ({ name: 'Points', components: grid.dimension, values: grid.points });

function cellArrays({ cells, cellSize }: Grid): GridField[] {
  const count = cells.length / cellSize;
  const offsets = new Int32Array(count).map((_, cell) => (cell + 1) * cellSize);
  const types = new Uint8Array(count).fill(CELL_TYPES[cellSize]);
  return Object.entries({ connectivity: cells, offsets, types }).map(([name, values]) => ({
    name,
    components: 1,
    values,
  }));
}

/** Writes a compressed .vtu file. VTK ignores the attributes `cellSize` and `components`, which serve `readGrid`. */
export function writeGrid(path: string, grid: Grid): void {
  const pointCount = grid.points.length / grid.dimension;
  const cellCount = grid.cells.length / grid.cellSize;
  const data: Buffer[] = [];
  let offset = 0;
  function append(field: GridField, tuples?: number): string {
    const { name, components, values } = field;
    if (tuples !== undefined && values.length !== tuples * components) {
      throw new RangeError(`The field ${name} has ${values.length} values, not ${tuples} times ${components}.`);
    }
    const tag = element('DataArray', { ...arrayAttributes(field), components, format: 'appended', offset });
    const bytes = compress(reshaped(values, components, storedComponents(field)));
    data.push(bytes);
    offset += bytes.length;
    return tag;
  }
  const group = (name: string, fields: readonly GridField[], tuples?: number): string =>
    element(
      name,
      {},
      fields.map((field) => append(field, tuples)),
    );

  const piece = element('Piece', { NumberOfPoints: pointCount, NumberOfCells: cellCount, cellSize: grid.cellSize }, [
    group('PointData', grid.pointData, pointCount),
    group('CellData', grid.cellData, cellCount),
    group('Points', [pointsOf(grid)]),
    group('Cells', cellArrays(grid)),
  ]);
  const file = openTag('VTKFile', {
    type: 'UnstructuredGrid',
    version: '1.0',
    byte_order: 'LittleEndian',
    header_type: 'UInt64',
    compressor: 'vtkZLibDataCompressor',
  });
  const head = `${file}\n${element('UnstructuredGrid', {}, [piece])}${DATA_START}`;
  writeWhole(path, [head, ...data, '\n</AppendedData>\n</VTKFile>\n']);
}

/** Writes the .pvtu file that joins pieces, named relative to it, which all have the fields of `example`. */
export function writePieceList(path: string, pieces: readonly string[], example: Grid): void {
  const group = (name: string, fields: readonly GridField[]): string =>
    element(
      name,
      {},
      fields.map((field) => element('PDataArray', arrayAttributes(field))),
    );
  const grid = element('PUnstructuredGrid', { GhostLevel: 0 }, [
    group('PPointData', example.pointData),
    group('PCellData', example.cellData),
    group('PPoints', [pointsOf(example)]),
    ...pieces.map((Source) => element('Piece', { Source })),
  ]);
  writeWhole(path, [element('VTKFile', { type: 'PUnstructuredGrid', version: '1.0' }, [grid])]);
}

/** Reads a file that `writeGrid` wrote, and gives back the same grid. */
export function readGrid(path: string): Grid {
  const bytes = onFile('read', path, () => readFileSync(path));
  const headEnd = bytes.indexOf(DATA_START);
  const head = new XmlFile(path, `${bytes.toString('utf8', 0, Math.max(headEnd, 0))}</VTKFile>`);
  const [piece] = head.attributesOf('Piece');
  if (!piece?.cellSize) throw new RunError(`Cannot read ${path}: it is not a field file of cutslab.`);

  function read(array: Record<string, string>): GridField {
    const type = ARRAY_TYPES[array.type as keyof typeof ARRAY_TYPES] as ArrayType;
    const start = headEnd + DATA_START.length + Number(array.offset);
    const stored = new type(onFile('read', path, () => decompress(bytes.subarray(start))));
    const components = Number(array.components);
    return { name: array.Name, components, values: reshaped(stored, Number(array.NumberOfComponents), components) };
  }
  const arraysOf = (group: string): Record<string, string>[] => head.attributesOf('DataArray', group);

  const points = read(arraysOf('Points')[0]);
  return {
    dimension: points.components as Dimension,
    points: points.values as Float64Array,
    cellSize: Number(piece.cellSize),
    cells: read(arraysOf('Cells')[0]).values as Int32Array,
    pointData: arraysOf('PointData').map(read),
    cellData: arraysOf('CellData').map(read),
  };
}
