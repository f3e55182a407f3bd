import { Stage, type Step, type Tape } from '../symbolic/tape.js';
import { type Bytes, encodeModule, instructions, onPairs, PARAMETERS } from './encoding.js';

const { get, tee, call, loadPair, loadTwice, storePair, storeFirst, pairOf, swapLanes, loop, repeatUntil } =
  instructions;

/** The most points in a batch. assembly/element/batch.ts has the same number. */
export const LANES = 24;

/** The parameters of a compiled tape: the address of its numbers, and those of the first point and the end of its first row. */
const [NUMBERS, POINT, END] = [0, 1, 2];

const asNumber = (mask: Bytes): Bytes => [...mask, ...pairOf(1), ...onPairs.and];

/** What follows an operation's operands. Those that are not here are calls. */
const CODE: Partial<Record<string, Bytes>> = {
  ...onPairs,
  less: asNumber(onPairs.less),
  atMost: asNumber(onPairs.atMost),
  equal: asNumber(onPairs.equal),
  select: [...pairOf(0), ...onPairs.unequal, ...onPairs.byMask],
};

/**
 * Writes a tape as straight-line SIMD code on two points at a time. Its numbers are the cell's inputs, its outputs, and
 * then what passes from one stage to a later one. Its rows are the inputs at the points, then the outputs there.
 */
export class Emitter {
  /** The place among the numbers of each step that has one. */
  readonly slots = new Map<Step, number>();
  numbers: number;
  /** The row of each step that has one. */
  readonly rows = new Map<Step, number>();
  private readonly code: number[] = [];
  private readonly imported: { name: string; arity: number }[] = [];
  /** Per step: how many reads within its own stage are still to come, and the local that holds it meanwhile. */
  private readonly readers: Int32Array;
  private readonly localOf: Int32Array;
  private readonly spareLocals: number[] = [];
  private locals = 0;
  private stage = Stage.Cell;

  constructor(private readonly tape: Tape) {
    tape.cellInputs.forEach((step, slot) => this.slots.set(step, slot));
    this.numbers = tape.cellInputs.length + tape.cellOutputs.length;
    for (const step of [...tape.pointInputs, ...tape.pointOutputs])
      if (!this.rows.has(step)) this.rows.set(step, this.rows.size);
    this.readers = new Int32Array(tape.steps.length);
    this.localOf = new Int32Array(tape.steps.length);
  }

  emit(): Uint8Array<ArrayBuffer> {
    const { tape, code } = this;
    const stored = [...this.rows].slice(tape.pointInputs.length);
    const seen = new Set<Step>();
    for (const [step] of stored) this.countReads(step, Stage.Point, seen);
    for (const step of tape.cellOutputs) this.countReads(step, Stage.Summed, seen);
    const passed = [...this.slots].filter(([{ operation }]) => operation);
    const sums = passed.filter(([{ operation }]) => operation === 'sum');

    for (const [step, slot] of passed) if (step.stage === Stage.Cell) this.store(step, NUMBERS, storeFirst(8 * slot));
    for (const [, slot] of sums) code.push(...get(NUMBERS), ...pairOf(0), ...storePair(8 * slot));

    this.stage = Stage.Point;
    code.push(...loop);
    for (const [step, row] of stored) this.store(step, POINT, storePair(8 * LANES * row));
    for (const [{ operands }, slot] of sums)
      this.store(operands[0], NUMBERS, [...get(NUMBERS), ...loadPair(8 * slot), ...onPairs.add, ...storePair(8 * slot)]);
    code.push(...repeatUntil(POINT, 16, END));

    this.stage = Stage.Summed;
    tape.cellOutputs.forEach((step, k) => this.store(step, NUMBERS, storeFirst(8 * (tape.cellInputs.length + k))));
    return encodeModule(this.imported, this.locals, code);
  }

  /** Counts the reads of a step and of all that it needs, and gives a slot to those that a later stage reads. */
  private countReads(step: Step, reader: Stage, seen: Set<Step>): void {
    const isSum = step.operation === 'sum';
    if (step.stage === reader) this.readers[step.id]++;
    if ((step.stage !== reader || isSum) && !this.slots.has(step)) {
      this.slots.set(step, this.numbers);
      this.numbers += isSum ? 2 : 1;
      if (!isSum) this.readers[step.id]++;
    }
    if (step.stage === Stage.Run || seen.has(step)) return;
    seen.add(step);
    for (const operand of step.operands) this.countReads(operand, isSum ? Stage.Point : step.stage, seen);
  }

  private store(step: Step, address: number, instruction: Bytes): void {
    this.code.push(...get(address));
    this.push(step);
    this.code.push(...instruction);
  }

  /** Leaves a step's value on the stack. */
  private push(step: Step): void {
    const { code, localOf, readers } = this;
    const { id, stage, operation } = step;
    if (!operation && stage === Stage.Point) code.push(...get(POINT), ...loadPair(8 * LANES * this.rows.get(step)!));
    else if (!operation || stage !== this.stage) code.push(...get(NUMBERS), ...loadTwice(8 * this.slots.get(step)!));
    else if (localOf[id] > 0) {
      code.push(...get(localOf[id]));
      if (--readers[id] === 0) this.spareLocals.push(localOf[id]);
    } else {
      this.compute(step);
      if (--readers[id] > 0) code.push(...tee((localOf[id] = this.spareLocals.pop() ?? PARAMETERS + this.locals++)));
    }
  }

  private compute(step: Step): void {
    const { code, imported } = this;
    const { operation, operands } = step;
    if (operation === 'sum') {
      const pair = [...get(NUMBERS), ...loadPair(8 * this.slots.get(step)!)];
      return void code.push(...pair, ...pair, ...pair, ...swapLanes, ...onPairs.add);
    }
    for (const operand of operation === 'select' ? [...operands.slice(1), operands[0]] : operands) this.push(operand);
    const name = operation!;
    if (!CODE[name] && !imported.some((known) => known.name === name)) imported.push({ name, arity: operands.length });
    code.push(...(CODE[name] ?? call(imported.findIndex((known) => known.name === name))));
  }
}
