import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compileCase } from '../../src/case/compile.js';
import { parseCase, readCaseFile } from '../../src/case/load.js';
import { scratchFolder } from './scratch.js';

function read(content, ...overrides) {
  const path = join(scratchFolder(), 'case.yaml');
  writeFileSync(path, content);
  return readCaseFile(path, overrides).data;
}

describe('a case file', () => {
  const text = 'name: é\r\nsize:\r\n  - 1e-3\r\n';
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['a code page', Buffer.from(text, 'latin1')],
    ['no-break spaces', text.replaceAll(' ', '\u00a0')],
    ['JSON with tabs', JSON.stringify({ name: 'é', size: [0.001] }, null, '\t')],
  ])('is read in %s', (_, content) => expect(read(content)).toEqual({ name: 'é', size: [0.001] }));

  it.each([
    ['file: parts\\new.stl', 'parts\\new.stl'],
    ['file: "parts\\new.stl"', 'parts\\new.stl'],
    ['file: "parts\\gear.stl"', 'parts\\gear.stl'],
    ['{"file": "parts\\\\\\u00e9.stl"}', 'parts\\é.stl'],
  ])('keeps the Windows path of %s', (content, file) => expect(read(content)).toEqual({ file }));

  it('merges aliases', () => expect(read('a: &a {x: 1}\nb: {<<: *a, y: 2}').b).toEqual({ x: 1, y: 2 }));

  it.each([
    ['a: 1\nb: 2\na: 3', 'line 3: the key "a" comes twice'],
    ['a:\n\tb: 1', 'Indent with spaces'],
    ['a: 1\nb: x > 0 ? 1 : 0', /line 2: .*put formulas in quotes/],
    ['a: !x -1', 'line 1'],
    ['a: *missing', 'case.yaml'],
    ['['.repeat(20000), 'case.yaml'],
    ['#'.repeat(2 ** 20 + 1), 'at most'],
  ])('is refused when malformed (%#)', (content, message) => expect(() => read(content)).toThrow(message));

  it('must exist and hold keys', () => {
    expect(() => readCaseFile('nowhere.yaml')).toThrow('nowhere.yaml: there is no such file');
    expect(() => readCaseFile(scratchFolder())).toThrow('this is a folder');
    expect(() => compileCase(parseCase('solid cube'))).toThrow('this is no case');
  });
});

describe('an override', () => {
  it('sets, adds and removes', () => {
    const overrides = ['a.0.s=2', 'a[1].s=[1, x]', 'b.c=x==1', 'd=null'];
    expect(read('a: [{s: 1}]\nd: 1', ...overrides)).toEqual({ a: [{ s: 2 }, { s: [1, 'x'] }], b: { c: 'x==1' } });
  });

  it('leaves an alias alone', () => expect(read('a: &a [1]\nb: *a', 'b.0=2')).toEqual({ a: [1], b: [2] }));

  it.each([
    ['a', 'write KEY=VALUE'],
    ['__proto__.x=1', 'write KEY=VALUE'],
    ['a.5=1', 'a is a list of 1'],
    ['a.0.b=1', 'a[0] is 1 and has no keys'],
    ['a=[1', '--set a=[1'],
  ])('%s is refused', (override, message) => expect(() => read('a: [1]', override)).toThrow(message));
});
