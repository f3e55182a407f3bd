import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { answersOf } from '../../../src/output/report/answers.js';
import { writeChartPage } from '../../../src/output/report/chart-page.js';
import { meaningOf } from '../../../src/output/report/columns.js';
import { outcomeOf } from '../../../src/output/report/settling.js';
import { scratch } from '../../cli/cutslab.js';
import { caseOf } from '../../simulation/solve.js';
import { ODD_NAME } from './results.js';

const { sin, exp, PI } = Math;
/** Uneven, as those of steps that adapt. */
const timesTo = (end, count = 600) => Array.from({ length: count }, (_, k) => end * ((k + 1) / count) ** 1.2);
const outcome = (end, at) => outcomeOf({ times: timesTo(end), values: timesTo(end).map(at) }, 3);

test('a settled oscillation has its mean, amplitude and frequency', () => {
  const { value, oscillation, hasSettled } = outcome(10.3, (t) => 2 + 9 * exp(-3 * t) + 0.5 * sin(2 * PI * 1.3 * t));
  expect(value).toBeCloseTo(2, 3);
  expect(oscillation.amplitude).toBeCloseTo(0.5, 3);
  expect(oscillation.frequency).toBeCloseTo(1.3, 3);
  expect(hasSettled).toBe(true);
});

test('neither a strong harmonic nor noise shortens the period', () => {
  expect(outcome(9, (t) => sin(2 * PI * t) + 2 * sin(6 * PI * t + 1)).oscillation.frequency).toBeCloseTo(1, 2);
  expect(outcome(9, (t) => sin(2 * PI * t) + 0.12 * sin(1e4 * t)).oscillation.frequency).toBeCloseTo(1, 1);
});

test('a swing that does not repeat has a mean over many, and no frequency', () => {
  const { value, oscillation, hasSettled } = outcome(20, (t) => 2 + sin((t * t) / 3 + 3 * sin(1.7 * t)));
  expect(value).toBeCloseTo(2, 0.6);
  expect([oscillation.frequency, hasSettled]).toEqual([undefined, false]);
});

test('two periods with sharp peaks are enough', () => {
  const { oscillation } = outcome(2, (t) => 5 * exp(-20 * t) + sin(2 * PI * t) + 2 * sin(8 * PI * t) ** 3);
  expect(oscillation.frequency).toBeCloseTo(1, 2);
});

test.each([
  ['a growing swing', (t) => 2 + 0.1 * exp(t / 8) * sin(2 * PI * t), true, false],
  ['a drifting mean', (t) => t / 15 + sin(2 * PI * t), true, false],
  ['a slow rise', (t) => 3 - 3 * exp(-t / 5), false, false],
  ['a swing that has died', (t) => 3 + exp(-2 * t) * sin(2 * PI * t), false, true],
])('%s', (_, at, swings, hasSettled) => {
  const found = outcome(10, at);
  expect([found.oscillation !== undefined, found.hasSettled]).toEqual([swings, hasSettled]);
});

const ball = (x) => ({ type: 'ball', center: [x, 0.5], radius: 0.1 });
const theCase = caseOf({
  mesh: {
    box: [
      [0, 0],
      [2, 1],
    ],
    cells: 4,
  },
  bodies: [
    { name: 'post', shape: ball(0.5) },
    { name: 'ball', shape: ball(1), motion: { free: { density: 2 } } },
  ],
  physics: { type: 'stokes', viscosity: 1, scalars: { dye: { diffusivity: 1 } } },
  time: { end: 1, steps: 2 },
  output: { probes: { post: [0.1, 0.1] } },
});

test('each column is charted under what it is', () => {
  const titles = {
    'xmax.flow': 'Flow out of the domain',
    'post/top.pressure': 'Mean pressure',
    'momentum.x': 'Momentum of the fluid',
    'ball.x': 'Place of ball',
    'ball.contact.mz': 'Torque on ball by contact',
    'post.fx': 'Force on post',
    'post.ux': 'ux at the probes',
    'post.dye': 'dye at the probes',
    'dye.variance': 'variance of dye',
    'tip.dy': 'Displacement of tip',
  };
  for (const [column, title] of Object.entries(titles)) expect(meaningOf(column, theCase).chart).toBe(title);
});

test('moving bodies come first and ports last, with their errors, and noise counts as settled', () => {
  const columns = ['t', 'volume', 'post.fx', 'post.fy', 'post.power', 'xmax.flow', 'ball.fx'];
  const rows = timesTo(1).map((t) => [t, 2, 5, 1e-9 * sin(90 * t), 0, t, 1]);
  const answers = answersOf(theCase, { columns, rows }, { errors: { 'post.fx': 0.02 } });
  expect(answers).toMatchObject([
    ['ball', [{ name: 'force x', value: 1 }]],
    [
      'post',
      [
        { name: 'force x', value: 5, error: 0.02 },
        { name: 'force y', hasSettled: true },
      ],
    ],
    ['xmax', [{ name: 'flow', value: 1, hasSettled: false }]],
  ]);
});

test('a page of charts keeps names as text', () => {
  const path = join(scratch(), 'sweep.html');
  const charts = [{ title: ODD_NAME, axis: { name: ODD_NAME, values: [1] }, curves: [] }];
  writeChartPage(path, { title: ODD_NAME, charts, table: { columns: [ODD_NAME], rows: [[ODD_NAME], [1 / 3]] } });
  expect(readFileSync(path, 'utf8')).not.toContain('<b>');
  expect(readFileSync(path, 'utf8')).toContain('<td>0.333333</td>');
});
