import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { isDriven } from '../../src/accuracy/oscillation.js';
import { Goals } from '../../src/accuracy/goals.js';
import { judge } from '../../src/accuracy/verdict.js';
import { loadOf } from '../../src/inspection/extrapolation.js';
import { solve } from '../../src/library/solve.js';
import { rowsFrom } from '../../src/measure/rows.js';
import { Simulation, SolveError } from '../../src/simulation/simulation.js';
import { cutslab, readHistory, readSummary, scratch } from '../cli/cutslab.js';
import { caseOf } from '../simulation/solve.js';

const TORQUE = (-4 * Math.PI) / 3;
const couette = (accuracy, segments) => ({
  mesh: {
    box: [
      [-1.1, -1.05],
      [1.07, 1.1],
    ],
  },
  bodies: [
    {
      name: 'shaft',
      shape: { type: 'ball', center: [0, 0], radius: 0.5, segments },
      motion: { rotate: { center: [0, 0], angle: 't' } },
    },
    { name: 'bore', shape: { type: 'ball', center: [0, 0], radius: 1, segments }, domain: 'inside' },
  ],
  physics: { type: 'stokes', viscosity: 1 },
  accuracy,
});

/** A slab that is cooled at once on both sides. */
const cooling = {
  mesh: {
    box: [
      [0, 0],
      [1, 0.5],
    ],
    cells: [3, 2],
  },
  physics: { type: 'heat', diffusivity: 1, initial: 1 },
  boundaries: { xmin: { value: 0 }, xmax: { value: 0 } },
  time: { end: 0.1, steps: 5 },
  accuracy: { tolerance: 0.01, of: ['integral'] },
  output: { every: 5 },
};
const heatAt = (t) =>
  [1, 3, 5, 7, 9].reduce((sum, k) => sum + (4 / (k * Math.PI) ** 2) * Math.exp(-((k * Math.PI) ** 2) * t), 0);

describe('accuracy', () => {
  it('is met in a steady flow, though its forces are zero and its circles were given few segments', async () => {
    const heard = [];
    const onSlab = ({ row }) => void heard.push(row);
    const { history, accuracy, warnings } = await solve(couette(0.01, 12), { onSlab });
    expect(heard).toEqual(history);
    expect([accuracy.met, warnings, history.length]).toEqual([true, [], 1]);
    expect(Math.abs(history[0]['shaft.mz'] - TORQUE)).toBeLessThan(accuracy.errors['shaft.mz']);
    expect(accuracy.errors['shaft.mz']).toBeLessThan(0.01 * -TORQUE);
  });

  it('gives the best answer within a budget that is too small, and a warning', async () => {
    const { history, accuracy, warnings } = await solve(couette({ tolerance: 1e-8, of: ['shaft.mz'], unknowns: 5000 }));
    expect(accuracy.met).toBe(false);
    expect(Math.max(...accuracy.runs.map(({ unknowns }) => unknowns))).toBeLessThanOrEqual(5000);
    expect(warnings).toEqual([
      { code: 'accuracy', message: expect.stringMatching(/shaft.mz may be.*accuracy.unknowns/) },
    ]);
    expect(Math.abs(history[0]['shaft.mz'] - TORQUE)).toBeLessThan(accuracy.errors['shaft.mz']);
  });

  it('goes back to the last answer if a finer run fails', async () => {
    const { settle } = Simulation.prototype;
    const spy = vi.spyOn(Simulation.prototype, 'settle').mockImplementation(function (adapts) {
      const { epoch } = this.solution;
      if (epoch.unknownCount > 3000) throw new SolveError('It has stalled.', epoch);
      return settle.call(this, adapts);
    });
    onTestFinished(() => spy.mockRestore());
    const { status, history, accuracy, warnings } = await solve(couette({ tolerance: 1e-8, of: ['shaft.mz'] }));
    expect([status, accuracy.met]).toEqual(['finished', false]);
    expect(warnings).toEqual([{ code: 'accuracy', message: expect.stringMatching(/has failed. It has stalled/) }]);
    expect(Math.abs(history[0]['shaft.mz'] - TORQUE)).toBeLessThan(accuracy.errors['shaft.mz']);
  });

  it('is met in every row of a transient run, and the same after stops and on other ranks', async () => {
    const cwd = scratch();
    writeFileSync(join(cwd, 'slab.json'), JSON.stringify(cooling));
    const out = join(cwd, 'out/slab');
    const call = (line) => cutslab(line.split(' '), { cwd });
    await call('run slab.json --walltime 0.001s');
    // This stop falls between two slabs of the first step.
    await call('resume out/slab --walltime 0.001s');
    expect(readSummary(out)).toMatchObject({ status: 'stopped', slabs: 0, innerSlabs: 1 });
    expect((await call('resume out/slab --set time.end=1')).stderr).toMatch(/time differs/);
    const { stderr } = await call('resume out/slab -n 2');
    expect(stderr).toMatch(/Within 1%: integral = 0\.15\d* ± [\d.e-]+\.\n$/);

    const { accuracy } = readSummary(out);
    const rows = readHistory(out);
    expect(rows.map(({ t }) => Math.round(1000 * t))).toEqual([20, 40, 60, 80, 100]);
    expect(accuracy.met).toBe(true);
    for (const { t, integral } of rows) expect(Math.abs(integral - heatAt(t))).toBeLessThan(accuracy.errors.integral);
    const times = [];
    const whole = await solve(cooling, { onSlab: ({ time }) => void times.push(time) });
    expect(times).toEqual(rows.map(({ t }) => t));
    expect(whole.accuracy.runs).toEqual(accuracy.runs);
    expect(whole.history.at(-1).integral).toBeCloseTo(rows.at(-1).integral, 6);
  });

  it.each([
    [{ accuracy: undefined }, /mesh.cells: it is missing/],
    [{ accuracy: 3 }, /accuracy: it must be a share between 0 and 1/],
    [{ accuracy: { tolerance: 0.1, of: ['shaft.mx'] } }, /accuracy.of\[0\]: the history has no column "shaft.mx"/],
    [{ accuracy: { tolerance: 0.1, from: 2 }, time: { end: 1 } }, /accuracy.from: it lies after time.end/],
    [{ time: { end: 1, tolerance: 0.1 } }, /time.tolerance: `accuracy` chooses the steps/],
  ])('refuses %j', async (change, message) => {
    await expect(solve(JSON.parse(JSON.stringify({ ...couette(0.1), ...change })))).rejects.toThrow(message);
  });
});

describe('a flow that sheds', () => {
  const times = Array.from({ length: 400 }, (_, k) => (k + 1) / 20);
  const pass = (level, decay = 0) => {
    const miss = 0.02 / 4 ** level;
    const lift = times.map(
      (t) => 0.1 + (1 + miss) * Math.exp(-decay * t) * Math.sin(2 * Math.PI * (1 + miss) * t + 2 * level),
    );
    const history = { times, columns: { 'a.fy': lift } };
    return { unknowns: 2.5 ** level, slabs: 400, inTime: 0, references: {}, history, samples: rowsFrom(history, 10) };
  };
  const standard = { goals: new Goals({}, [], ['a.fy']), tolerance: 0.01, dimension: 2 };

  it('is judged by its mean, amplitude and frequency', () => {
    const passes = [0, 1, 2].map((level) => pass(level));
    const { met, values, errors, oscillation } = judge(passes, standard);
    expect(met).toBe(true);
    expect(Math.abs(values['a.fy'] - 0.1)).toBeLessThan(errors['a.fy']);
    expect(Math.abs(oscillation.amplitudes['a.fy'] - 1)).toBeLessThan(errors['a.fy']);
    expect(Math.abs(oscillation.frequency - 1)).toBeLessThan(oscillation.frequencyError);
  });

  it('unless it dies out', () => {
    const passes = [0, 1, 2].map((level) => pass(level, 0.03));
    expect(judge(passes, standard)).toMatchObject({ met: false, oscillation: undefined });
  });

  it('unless its data set the phase', () => {
    const driven = (value) => isDriven(caseOf({ ...cooling, boundaries: { xmin: { value } } }));
    expect(['y * sin(90*t)', 't < 0.01 ? t : 1'].map(driven)).toEqual([true, false]);
  });
});

describe('converge without an exact solution', () => {
  it('recovers the order and the limit of a power law, and extrapolates nothing that diverges', () => {
    const levels = (values) => values.map((value) => ({ times: [0], columns: { f: [value] } }));
    const load = loadOf(levels([1, 1 / 2, 1 / 4].map((h) => 7 + h ** 1.5)), 'f');
    expect(load.order).toBeCloseTo(1.5, 10);
    expect(load.extrapolated).toBeCloseTo(7, 10);
    expect(load.error).toBeCloseTo(1.25 / 8, 10);
    expect(loadOf(levels([1, 2, 3]), 'f')).toEqual({ value: 3, order: 0, error: 3 });
  });

  it('prints each load with an error that covers the true one', async () => {
    const cwd = scratch();
    const { mesh, ...rest } = couette();
    writeFileSync(join(cwd, 'case.json'), JSON.stringify({ ...rest, mesh: { ...mesh, cells: 6 } }));
    const { stdout } = await cutslab(['converge', 'case.json'], { cwd });
    const [value, order, extrapolated, error] = stdout
      .match(/shaft\.mz\n(?:.*\n){3} *24x24(.*)/)[1]
      .trim()
      .split(/ +/)
      .map(Number);
    expect(order).toBeGreaterThan(2);
    for (const torque of [value, extrapolated]) expect(Math.abs(torque - TORQUE)).toBeLessThan(error);
    expect(error).toBeLessThan(0.01 * -TORQUE);
  });
});
