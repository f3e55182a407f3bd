// The figures that a user has come for: the loads on the bodies, and what passes the ports.
import type { Case } from '../../case/case.js';
import type { Signal } from '../../numerics/periods.js';
import { Groups } from '../../support/groups.js';
import type { AccuracyReport } from '../summary.js';
import { type Meaning, meaningOf } from './columns.js';
import type { Table } from './results.js';
import { type Outcome, outcomeOf } from './settling.js';

export interface Answer extends Outcome {
  readonly name: string;
  /** Of the value and the amplitude, and of the frequency. */
  readonly error?: number;
  readonly frequencyError?: number;
}

interface Column extends Meaning, Signal {
  readonly name: string;
  /** The largest size in the run's second half. */
  readonly peak: number;
}

const QUANTITIES = ['force', 'torque', 'power', 'velocity', 'spin', 'displacement', 'flow', 'pressure', 'heat'];
/** Symmetry leaves some columns nothing but noise. So a column's size is at least this share of the largest of its kind. */
const FLOOR = 0.1;

function columnsOf(theCase: Case, { columns, rows }: Table): Column[] {
  const end = rows.at(-1)?.[0] ?? 0;
  return columns.flatMap((name, k) => {
    // The rows since its last empty one.
    const filled = rows.slice(rows.findLastIndex((row) => row[k] === null) + 1) as number[][];
    if (k === 0 || filled.length === 0) return [];
    const peak = filled.reduce((most, row) => (row[0] >= end / 2 ? Math.max(most, Math.abs(row[k])) : most), 0);
    const signal = { times: filled.map(([time]) => time), values: filled.map((row) => row[k]) };
    return [{ name, peak, ...meaningOf(name, theCase), ...signal }];
  });
}

/** What each column's changes are measured against. Half of the box stands in for the arm of a torque. */
function sizesAmong(all: readonly Column[], { mesh: { box }, physics }: Case): (column: Column) => number {
  const arm = Math.min(...box[0].map((low, axis) => box[1][axis] - low)) / 2;
  const kindOf = ({ quantity }: Column): string => (quantity === 'torque' ? 'force' : quantity);
  const unitOf = ({ quantity }: Column): number => (quantity === 'torque' ? arm : 1);
  // A lone port has no other to be measured against, so the fluid's own motion counts too.
  const [energy, volume] = ['energy', 'volume'].map((wanted) => all.find(({ name }) => name === wanted)?.peak);
  const dynamicPressure = energy && volume ? energy / volume : 0;
  const speed = 'density' in physics ? Math.sqrt((2 * dynamicPressure) / physics.density) : 0;
  const largest = new Map([
    ['pressure', dynamicPressure],
    ['flow', FLOOR * speed * arm ** (box[0].length - 1)],
  ]);
  for (const column of all)
    largest.set(kindOf(column), Math.max(largest.get(kindOf(column)) ?? 0, column.peak / unitOf(column)));
  return (column) => Math.max(column.peak, FLOOR * largest.get(kindOf(column))! * unitOf(column));
}

/** A case with no loads and no ports is there for its fields. */
function mainColumns(all: readonly Column[], { bodies }: Case, accuracy?: AccuracyReport): Column[] {
  // A wall at rest does no work, and an insulated one passes no heat.
  const isIdle = ({ quantity, peak }: Column): boolean => peak === 0 && ['power', 'heat'].includes(quantity);
  const ports = new Set(all.filter(({ quantity }) => quantity === 'flow').map(({ owner }) => owner));
  const isOnOpening = ({ owner, component }: Column): boolean =>
    component !== '' && ports.has(owner) && !bodies.some(({ name }) => name === owner);
  const loads = all.filter((column) => QUANTITIES.includes(column.quantity) && !isIdle(column) && !isOnOpening(column));
  const usual = loads.length > 0 ? loads : all.filter(({ name }) => name !== 'volume');
  return [...new Set([...usual, ...all.filter(({ name }) => accuracy?.errors[name] !== undefined)])];
}

/** The owners in the order of interest: bodies that move, others in the domain, ports, containers, and the rest. */
function rankOf(owner: string, own: readonly Column[], { bodies }: Case): number {
  const body = bodies.find(({ name }) => name === owner);
  if (body?.motion) return 0;
  if (body) return body.domain === 'outside' ? 1 : 3;
  return own.some(({ quantity }) => quantity === 'flow') ? 2 : 4;
}

/** By the body, port or probe that they are of. */
export function answersOf(theCase: Case, history: Table, accuracy?: AccuracyReport): [owner: string, Answer[]][] {
  const all = columnsOf(theCase, history);
  const sizeOf = sizesAmong(all, theCase);
  const byOwner = new Groups<Column, string>();
  for (const column of mainColumns(all, theCase, accuracy)) byOwner.add(column.owner, column);

  function answerOf(column: Column): Answer {
    const outcome = outcomeOf(column, sizeOf(column));
    const judged = accuracy?.oscillation;
    const frequency = outcome.oscillation?.frequency;
    const frequencyError = judged && frequency && (frequency * judged.frequencyError) / judged.frequency;
    const name = `${column.quantity} ${column.component}`.trim();
    return { name, ...outcome, error: accuracy?.errors[column.name], frequencyError };
  }
  return [...byOwner]
    .sort((a, b) => rankOf(...a, theCase) - rankOf(...b, theCase))
    .map(([owner, own]) => [owner, own.map(answerOf)]);
}
