// Holds this build to what the release gave. See README.md.
import { cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch, start } from '../cli/cutslab.js';
import { departures } from './departures.js';
import { CASES, STOPPED, SUITE } from './suite.js';
import { fieldsOf, userOf, USES } from './use-commands.js';

const PROJECT = resolve('.');
const released = JSON.parse(readFileSync(join(SUITE, 'released.json'), 'utf8'));

describe.each(Object.entries(STOPPED))('the stopped run %s', (name, [, ranks]) => {
  function userWithFolder() {
    const user = userOf(PROJECT, scratch());
    cpSync(join(SUITE, 'folders', name), user.path(name), { recursive: true });
    return user;
  }

  /** The report must plot every number of the history, and show the fields. */
  function expectWholeReport({ read, history }) {
    const { film, charts } = JSON.parse(/<script id="data".*?>(.*?)<\/script>/s.exec(read(`${name}/report.html`))[1]);
    const plotted = charts.flatMap(({ curves }) => curves.map(({ values }) => values));
    const rows = history(name);
    for (const column of Object.keys(rows[0]).slice(1)) {
      const values = rows.map((row) => row[column] && Number(row[column].toPrecision(7)));
      if (values.some((value) => value !== null)) expect(plotted, column).toContainEqual(values);
    }
    expect(film.frames.length).toBeGreaterThan(0);
  }

  test('has a report', async () => {
    const user = userWithFolder();
    await user.cutslab(`report ${name}`);
    expectWholeReport(user);
  });

  test(`resumes on ${ranks} ranks, keeps its rows, and ends as the unbroken run did`, async () => {
    const user = userWithFolder();
    const before = user.history(name);
    await user.cutslab(`resume ${name} -n ${ranks}`);
    const [summary, history] = [user.summary(name), user.history(name)];
    expect(departures({ summary, history, fields: fieldsOf(user, name) }, released.folders[name])).toEqual([]);
    expect(summary.ranks).toBe(ranks);
    expect(user.read(`${name}/log.jsonl`)).toContain('"msg":"resume"');

    const empty = Object.fromEntries(Object.keys(history[0]).map((column) => [column, null]));
    expect(history.slice(0, before.length)).toEqual(before.map((row) => ({ ...empty, ...row })));
    expectWholeReport(user);
  });
});

test.each(Object.keys(USES))('the command %s', async (name) => {
  expect(departures(await USES[name](userOf(PROJECT, scratch())), released.commands[name])).toEqual([]);
});

describe('the library', () => {
  let use;
  /** One process does it all, for the first test that asks. */
  async function results() {
    use ??= start(process.execPath, ['use-library.js', PROJECT], { cwd: SUITE }).done;
    const { status, stdout, stderr } = await use;
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  test.each(Object.keys(released.library))('keeps %s', async (name) => {
    expect(departures((await results()).library[name], released.library[name])).toEqual([]);
  });

  test.each(Object.keys(CASES))('solves the case %s', async (name) => {
    expect(departures((await results()).cases[name], released.cases[name])).toEqual([]);
  });

  test('keeps its types', async () => {
    const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    const flags = '--noEmit --strict --skipLibCheck --module nodenext --lib es2023 --types node'.split(' ');
    const { done } = start(process.execPath, [compiler, ...flags, join(SUITE, 'use-types.ts')]);
    expect(await done).toMatchObject({ status: 0, stdout: '' });
  });
});

test('a changed, missing or misplaced result is a departure, and an added one is none', () => {
  const was = { history: [{ t: 1, a: 2, b: null }] };
  const count = (...history) => departures({ history, more: 1 }, was).length;
  expect(count({ t: 1, a: 2 + 1e-9, b: null, c: 3 })).toBe(0);
  expect(count({ t: 1, a: 2.0001, b: null })).toBe(1);
  expect(count({ t: 1, a: null, b: 0 })).toBe(2);
  expect(count({ t: 1, c: 3, a: 2, b: null })).toBe(1);
  expect(count({ t: 1, b: null })).toBe(1);
  expect(count()).toBe(1);
});
