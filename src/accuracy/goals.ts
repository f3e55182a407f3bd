// Which columns of the history are judged, and against what.
import type { Case } from '../case/case.js';
import { caseError } from '../case/messages.js';
import { sizeOf } from '../geometry/surface.js';
import { kindOf, loadColumns } from '../measure/columns.js';
import { largest, peakOf, type Rows } from '../measure/rows.js';
import type { Problem } from '../problem/problem.js';
import { quoted, suggestion } from '../schema/words.js';

/** A column, or the columns of a vector. */
export interface Goal {
  readonly columns: readonly string[];
  /** Goals of a kind have the same unit, once they are divided by their `arm`: a moment by its body's size. */
  readonly kind: string;
  readonly arm: number;
}

/** A goal's scale is at least a share of the largest of its kind, and a higher one while it cannot be told from zero. */
interface Floor {
  readonly least: number;
  readonly ofZero: number;
}

/** A moment that is zero so counts against the force times the body's radius. A goal that the case names may be small. */
const FLOOR = { usual: { least: 1e-2, ofZero: 0.5 }, named: { least: 1e-3, ofZero: 1e-2 } };

export class Goals {
  readonly judged: readonly Goal[];
  /** All that the history has of the judged ones' kinds. */
  private readonly kin: readonly Goal[];
  private readonly floor: Floor;

  constructor(
    { source, accuracy }: Case,
    private readonly bodies: Problem['bodies'],
    columns: readonly string[],
  ) {
    const named = accuracy?.of;
    for (const [index, name] of (named ?? []).entries()) {
      if (columns.includes(name)) continue;
      const message = `the history has no column ${quoted(name)}. ${suggestion(name, columns)}`;
      throw caseError(source, ['accuracy', 'of', index], message);
    }
    this.judged = named ? named.map((name) => this.goalOf([name])) : this.asVectors(loadColumns(columns));
    this.kin = this.asVectors(columns).filter(({ kind }) => this.judged.some((goal) => goal.kind === kind));
    this.floor = named ? FLOOR.named : FLOOR.usual;
  }

  /** Those that a history must have. */
  get columns(): string[] {
    return [...new Set([...this.judged, ...this.kin].flatMap(({ columns }) => columns))];
  }

  /** What a goal's error is a share of: its peak, or a floor where symmetry leaves it none. */
  scaleOf(goal: Goal, history: Rows, references: Readonly<Record<string, number>>, error: number): number {
    const peak = peakOf(history, goal.columns);
    const kin = this.kin.filter(({ kind }) => kind === goal.kind);
    const ofKind =
      goal.arm *
      largest([references[goal.kind] ?? 0, ...kin.map(({ columns, arm }) => peakOf(history, columns) / arm)]);
    return Math.max(peak, (peak <= 2 * error ? this.floor.ofZero : this.floor.least) * ofKind);
  }

  private asVectors(columns: readonly string[]): Goal[] {
    const vectors = new Map<string, string[]>();
    for (const column of columns) {
      const stem = /\.\w?[xyz]$/.test(column) ? column.slice(0, -1) : column;
      vectors.set(stem, [...(vectors.get(stem) ?? []), column]);
    }
    return [...vectors.values()].map((own) => this.goalOf(own));
  }

  private goalOf(columns: readonly string[]): Goal {
    const [first] = columns;
    const { kind = first, power = 0 } = kindOf(first) ?? {};
    const body = this.bodies.find(({ name }) => first.startsWith(`${name}.`) || first.startsWith(`${name}/`));
    return { columns, kind, arm: body ? sizeOf(body.surface) ** power : 1 };
  }
}
