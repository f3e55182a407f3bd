// The frame of a page, and its plain parts. All text that goes in is escaped here.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../support/package.js';
import { onFile } from '../files.js';
import type { PageData } from './model.js';

/** The page may fetch nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

export const escaped = (text: unknown): string => `${text}`.replace(/[<>&"']/g, (c) => `&#${c.charCodeAt(0)};`);

export const paragraph = (kind: string, text: string): string => `<p class="${escaped(kind)}">${escaped(text)}</p>`;

/** A table of figures under a row of headings. It scrolls sideways where the page is too narrow for it. */
export function figureTable(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escaped(cell)}</${tag}>`).join('')}</tr>`;
  const lines = [line('th', headings), ...rows.map((row) => line('td', row))];
  return `<div class="figures"><table>${lines.join('\n')}</table></div>`;
}

function built(name: string): string {
  const path = packagePath(`dist/report/${name}`);
  return onFile('read', path, () => readFileSync(path, 'utf8'));
}

/** `parts` are markup. The page's script draws `data` into those of them that have its keys as ids. */
export function documentOf(title: string, parts: readonly string[], data: PageData): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)} · cutslab</title>
<style>${built('page.css')}</style>
<h1>${escaped(title)}</h1>
${parts.join('\n')}
<script id="data" type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${built('page.js')}</script>
</html>
`;
}
