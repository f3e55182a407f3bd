import { readFileSync } from 'node:fs';
import { parseXml, type XmlDocument, XmlElement } from '@rgrove/parse-xml';
import { RunError } from '../support/errors.js';
import { onFile } from './files.js';

type Attributes = Readonly<Record<string, string | number>>;

export const escaped = (value: string | number): string =>
  `${value}`.replace(/[<>&"\n\r\t]/g, (c) => `&#${c.charCodeAt(0)};`);

/** The opening tag of an element. Any text is safe as an attribute's value. */
export function openTag(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return `<${name}${pairs.join('')}>`;
}

export function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const tag = openTag(name, attributes);
  return children.length > 0 ? `${tag}\n${children.join('')}</${name}>\n` : `${tag.slice(0, -1)}/>\n`;
}

function* descendants(parent: XmlDocument | XmlElement): Generator<XmlElement> {
  for (const child of parent.children) {
    if (!(child instanceof XmlElement)) continue;
    yield child;
    yield* descendants(child);
  }
}

/** A file of XML, to look up elements in. */
export class XmlFile {
  private readonly elements: XmlElement[];

  /** `text` takes the place of a file that is only in part XML. */
  constructor(path: string, text = onFile('read', path, () => readFileSync(path, 'utf8'))) {
    try {
      this.elements = [...descendants(parseXml(text))];
    } catch (error) {
      throw new RunError(`Cannot read ${path}: it is damaged. ${(error as Error).message.split('\n')[0]}`);
    }
  }

  /** The attributes of each element with this name, or of those that are children of a `parent`. */
  attributesOf(name: string, parent?: string): Record<string, string>[] {
    return this.elements
      .filter((found) => found.name === name && (!parent || (found.parent as XmlElement).name === parent))
      .map(({ attributes }) => attributes);
  }
}
