import { Stage, type Step, type Tape } from '../symbolic/tape.js';
import { type Bytes, encodeModule, instructions, multiplyAdd, onPairs, PARAMETERS } from './encoding.js';

const { get, tee, drop, call, loadPair, loadTwice, storePair, storeFirst, pairOf, loop, repeatUntil } = instructions;

/** The most points in a batch with tables, and in any batch. assembly/shared/batch.ts has the same numbers. */
export const LANES = 24;
export const ROW_POINTS = 168;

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
 * then the sums and what is the same on all cells. Its rows are the inputs at the points, then the outputs there.
 */
export class Emitter {
  /** The place among the numbers of each step that has one. */
  readonly slots = new Map<Step, number>();
  numbers: number;
  /** The row of each step that has one. */
  readonly rows = new Map<Step, number>();
  private readonly code: number[] = [];
  private readonly imported: { name: string; arity: number }[] = [];
  /** The steps that the loop over the points reads, but that are computed before it. */
  private readonly hoisted = new Set<Step>();
  /** Per step: how many reads are still to come, and the local that holds it meanwhile. */
  private readonly readers: Int32Array;
  private readonly localOf: Int32Array;
  private readonly spareLocals: number[] = [];
  private locals = 0;

  /** With `fuses`, a product that only one sum reads is not rounded on its way there. */
  constructor(
    private readonly tape: Tape,
    private readonly fuses: boolean,
  ) {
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
    for (const [step] of stored) this.countReads(step, true);
    for (const step of tape.cellOutputs) this.countReads(step, false);
    const sums = [...this.slots].filter(([{ operation }]) => operation === 'sum');

    for (const step of this.hoisted) {
      // The reads that never come keep its local from being used again within the loop.
      this.readers[step.id] += 2;
      this.push(step);
      code.push(...drop);
    }
    // Sums in memory keep V8 from taking all products before the first addition.
    for (const [, slot] of sums) code.push(...get(NUMBERS), ...pairOf(0), ...storePair(8 * slot));
    code.push(...loop);
    for (const [step, row] of stored) this.store(step, POINT, storePair(8 * ROW_POINTS * row));
    for (const [{ operands }, slot] of sums) {
      code.push(...get(NUMBERS));
      const addition = this.pushTerm(operands[0]);
      code.push(...get(NUMBERS), ...loadPair(8 * slot), ...addition, ...storePair(8 * slot));
    }
    code.push(...repeatUntil(POINT, 16, END));
    tape.cellOutputs.forEach((step, k) => this.store(step, NUMBERS, storeFirst(8 * (tape.cellInputs.length + k))));
    return encodeModule(this.imported, this.locals, code);
  }

  /** Counts a read of a step, and at the first those of all that it needs. */
  private countReads(step: Step, inLoop: boolean): void {
    const { id, stage, operation, operands } = step;
    if (inLoop && stage < Stage.Point) this.hoisted.add(step);
    if (this.readers[id]++ > 0) return;
    if (stage === Stage.Run || operation === 'sum') {
      this.slots.set(step, this.numbers);
      this.numbers += 2;
    }
    if (stage > Stage.Run)
      for (const operand of operands) this.countReads(operand, stage === Stage.Point || operation === 'sum');
  }

  private store(step: Step, address: number, instruction: Bytes): void {
    this.code.push(...get(address));
    this.push(step);
    this.code.push(...instruction);
  }

  /** Leaves a step's value on the stack. */
  private push(step: Step): void {
    const { code, localOf, readers } = this;
    const { id } = step;
    if (localOf[id] > 0) {
      code.push(...get(localOf[id]));
      if (--readers[id] === 0) this.spareLocals.push(localOf[id]);
    } else {
      code.push(...this.compute(step));
      if (--readers[id] > 0) code.push(...tee((localOf[id] = this.spareLocals.pop() ?? PARAMETERS + this.locals++)));
    }
  }

  private isFusible(step: Step): boolean {
    const isReadOnce = this.readers[step.id] === 1 && this.localOf[step.id] === 0;
    return this.fuses && step.operation === 'mul' && isReadOnce && !this.slots.has(step);
  }

  /** Pushes a term of a sum, or its two factors. Gives the instruction that adds the next value to it. */
  private pushTerm(term: Step): Bytes {
    const isFused = this.isFusible(term);
    for (const step of isFused ? term.operands : [term]) this.push(step);
    return isFused ? multiplyAdd : onPairs.add;
  }

  /** Pushes a step's operands, and gives the code that follows them. */
  private compute(step: Step): Bytes {
    const { operation: name, operands } = step;
    const slot = this.slots.get(step);
    if (name === 'sum') {
      return [...[0, 8].flatMap((lane) => [...get(NUMBERS), ...loadTwice(8 * slot! + lane)]), ...onPairs.add];
    }
    if (slot !== undefined) return [...get(NUMBERS), ...loadTwice(8 * slot)];
    if (!name) return [...get(POINT), ...loadPair(8 * ROW_POINTS * this.rows.get(step)!)];
    if (name === 'add') {
      const [term, other] = this.isFusible(operands[1]) ? operands.toReversed() : operands;
      const addition = this.pushTerm(term);
      this.push(other);
      return addition;
    }
    for (const operand of name === 'select' ? [...operands.slice(1), operands[0]] : operands) this.push(operand);
    const { imported } = this;
    if (!CODE[name] && !imported.some((known) => known.name === name)) imported.push({ name, arity: operands.length });
    return CODE[name] ?? call(imported.findIndex((known) => known.name === name));
  }
}
