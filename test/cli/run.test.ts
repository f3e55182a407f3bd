import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { historyDifference, seriesTimes } from '../../scripts/cluster/results.js';
import { compileCase } from '../../src/case/compile.js';
import { parseDuration } from '../../src/cli/duration.js';
import { planResume } from '../../src/session/plan.js';
import { chooseRanks } from '../../src/session/ranks.js';
import { CUTSLAB, cutslab, readHistory, readSummary, scratch, start } from './cutslab.js';

const CASE = `mesh: {box: [[0, 0], [3, 3]], cells: 6}
bodies: [{shape: {type: box, min: [1.1, 1.1], max: [1.9, 1.9]}, motion: {translate: [0.4*t, 0]}}]
physics: {type: heat, diffusivity: 1, exact: sin(x + t) * cos(y)}
time: {end: 1, steps: 8}
method: {remap: 0.2}
output: {every: 2, checkpointEvery: 3}`;

/** A folder with the case, and the command as run in it. */
function workplace() {
  const cwd = scratch();
  writeFileSync(join(cwd, 'drift.yaml'), CASE);
  return { cwd, out: join(cwd, 'out/drift'), call: (line) => cutslab(line.split(' '), { cwd }) };
}
const logOf = (out) => readFileSync(join(out, 'log.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);

describe('run', () => {
  it('fills the output folder, and keeps it from wrong input', async () => {
    const { cwd, out, call } = workplace();
    expect(await call('run drift.yaml')).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringMatching(/Finished 8 slabs/),
    });
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('finished');
    const summary = readSummary(out);
    expect(summary).toMatchObject({ status: 'finished', ranks: 1, slabs: 8 });
    expect(summary.errors.l2).toBeLessThan(1e-2);
    expect(readHistory(out).map(({ t }) => 8 * t)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(seriesTimes(out)).toEqual([0, 1].map(() => [0, 0.25, 0.5, 0.75, 1]));
    expect(readdirSync(join(out, 'checkpoint'))).toEqual(['slab-000006', 'slab-000008']);
    const count = (event) => logOf(out).filter(({ msg }) => msg === event).length;
    expect([count('slab'), count('remap')]).toEqual([8, summary.transfers]);

    writeFileSync(join(cwd, 'broken.stl'), 'solid x\nfacet');
    for (const [options, message] of [
      ['', /--overwrite.*resume/],
      [' --overwrite -n 2 --set bodies=[{file:\tbroken.stl}]', /^cutslab: .*broken\.stl.*\n$/],
      [' --overwrite -n 1 --set mesh.cells=10000', /mesh.cells: about .* unknowns/],
      [' --overwrite --set bodies.0.domain=inside --set bodies.0.offset=[9,9]', /domain is empty/],
    ]) {
      const { status, stderr } = await call(`run drift.yaml${options}`);
      expect(stderr).toMatch(message);
      expect(status).toBe(2);
      expect(readSummary(out)).toEqual(summary);
    }
  });

  it('replaces the report and the pictures, and nothing else', async () => {
    const { out, call } = workplace();
    const short = 'run drift.yaml --overwrite --set time.steps=1';
    await call(short);
    await call('report out/drift --png');
    writeFileSync(join(out, 'frames/mine.png'), '');
    expect((await call(`${short} --no-report`)).status).toBe(0);
    expect(readdirSync(join(out, 'frames'))).toEqual(['mine.png']);
    expect(existsSync(join(out, 'report.html'))).toBe(false);

    mkdirSync(join(out, 'report.html.unfinished'));
    expect(await call(short)).toMatchObject({ status: 0, stderr: expect.stringContaining('No report was written') });
    expect(readSummary(out).status).toBe('finished');
  });

  it('records a failure, and keeps what was solved', async () => {
    const { out, call } = workplace();
    const { status, stderr } = await call(
      'run drift.yaml --set method.map=rigid --set bodies.0.motion.translate.0=1.5*t',
    );
    expect(status).toBe(1);
    const summary = readSummary(out);
    expect(summary.status).toBe('failed');
    expect(stderr).toContain(`cutslab: ${summary.message}\n`);
    expect(readHistory(out)).toHaveLength(summary.slabs);
  });

  it('takes one rank for a tiny case', async () => {
    const data = {
      mesh: {
        box: [
          [0, 0],
          [1, 1],
        ],
        cells: 16,
      },
      physics: { type: 'heat', diffusivity: 1 },
    };
    expect(await chooseRanks(compileCase({ path: 'case.yaml', folder: '.', data }))).toBe(1);
  });

  it('reads times as people and schedulers write them', () => {
    const times = { '90': 90, '0.5s': 0.5, '1h30m': 5400, '2d': 172_800, '10:00': 600, '1-01:30:00': 91_800 };
    for (const [text, seconds] of Object.entries(times)) expect(parseDuration(text)).toBe(seconds);
    for (const text of ['', '0', '-1', 'soon', '1:2']) expect(() => parseDuration(text)).toThrow('Give a time');
  });
});

describe('resume', () => {
  it('extends a moved run on other ranks, past a damaged checkpoint', async () => {
    const { cwd, out, call } = workplace();
    await call('run drift.yaml');
    await call('run drift.yaml -n 2 --out half --set time.end=0.5 --set time.steps=4');
    const moved = join(cwd, 'moved');
    renameSync(join(cwd, 'half'), moved);
    const part = join(moved, 'checkpoint/slab-000004/part-1.bin');
    writeFileSync(
      part,
      readFileSync(part).map((byte, i) => (i === 100 ? byte ^ 1 : byte)),
    );

    const { status, stderr } = await call('resume moved -n 3 --set time.end=1');
    expect(stderr).toMatch(/slab-000004 is damaged: part-1.bin .* the one before/);
    expect(status).toBe(0);
    expect(historyDifference(moved, out)).toBeLessThan(1e-9);
    expect(seriesTimes(moved)).toEqual(seriesTimes(out));
    const { errors, slabs, transfers } = readSummary(out);
    expect(transfers).toBeGreaterThan(0);
    expect(readSummary(moved)).toMatchObject({
      ranks: 3,
      slabs,
      transfers,
      errors: { dg: expect.closeTo(errors.dg, 8) },
    });

    expect(await call('resume moved --set mesh.cells=8')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/mesh differs/),
    });
    for (const name of readdirSync(join(moved, 'checkpoint'))) rmSync(join(moved, 'checkpoint', name, 'manifest.json'));
    expect(await call('resume moved')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/No checkpoint .* is whole/),
    });
    expect(readSummary(moved).status).toBe('finished');
  });

  it('takes up a tree that an error indicator has refined', async () => {
    const { cwd, out, call } = workplace();
    const adaptive = 'run drift.yaml -n 1 --set mesh.refine.adapt.unknowns=900 --set mesh.refine.adapt.every=3';
    await call(adaptive);
    await call(`${adaptive} --out half --set time.end=0.5 --set time.steps=4`);
    expect((await call('resume half -n 2 --set time.end=1')).status).toBe(0);
    expect(readSummary(out).unknowns).toBeGreaterThan(2 * 13 ** 2);
    expect(historyDifference(join(cwd, 'half'), out)).toBeLessThan(1e-9);
  });

  it('goes on after the wall time and after a signal', async () => {
    const { cwd, out, call } = workplace();
    const first = await call('run drift.yaml --walltime 0.001 --set time.steps=100000 --set output.every=0');
    expect(first).toMatchObject({ status: 0, stderr: expect.stringMatching(/Stopped by the wall time at t = 0\./) });

    const { child, done } = start(process.execPath, [CUTSLAB, 'resume', out], { cwd });
    await vi.waitUntil(() => readHistory(out).length > 0, { timeout: 60_000 });
    expect((await call('resume out/drift')).stderr).toContain('Another run is writing');
    child.kill('SIGTERM');
    expect((await done).status).toBe(0);
    const { status, message, slabs } = readSummary(out);
    expect([status, message]).toEqual(['stopped', expect.stringContaining('SIGTERM')]);
    expect(readHistory(out)).toHaveLength(slabs);
    expect(existsSync(join(out, 'checkpoint', `slab-${`${slabs}`.padStart(6, '0')}`))).toBe(true);
    expect(existsSync(join(out, 'solution.pvd'))).toBe(false);
  });

  it('keeps the length of a step when only the end time changes', () => {
    const { cwd } = workplace();
    cpSync(join(cwd, 'drift.yaml'), join(cwd, 'case-as-run.yaml'));
    const planFor = (...set) => planResume(cwd, { set });
    expect(planFor('time.end=3')).toMatchObject({ theCase: { time: { steps: 24 } }, notes: [] });
    expect(planFor('time.end=3', 'time.steps=8').theCase.time.steps).toBe(8);
    expect(planFor('time.end=1.3')).toMatchObject({
      theCase: { time: { steps: 11 } },
      notes: [expect.stringMatching(/shortened/)],
    });
    expect(() => planResume(scratch(), {})).toThrow('holds no run');
  });
});
