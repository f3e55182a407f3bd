import { compileTape, type Program, Stage, type Step, valueOfStep } from '../symbolic/tape.js';
import { Emitter } from './emitter.js';
import { canFuse, compile } from './fusing.js';
import { loadKernels } from './load.js';
import { memory } from './memory.js';
import { splineAddress } from './splines.js';

const functions = loadKernels<WebAssembly.ModuleImports>('functions', {
  hostSin: Math.sin,
  hostCos: Math.cos,
  hostTan: Math.tan,
});

/** A program as a WebAssembly function of one batch of points. It holds no text or number of any formula. */
export class CompiledProgram {
  readonly run: WebAssembly.ExportValue;
  /** How many numbers and rows it works on. */
  readonly numbers: number;
  readonly rows: number;
  /** The place of the first output among the numbers, and the row of each output at the points. */
  readonly firstOutput: number;
  readonly rowOf: readonly number[];
  private readonly uniforms: readonly [Step, number][];
  /** The steps that name a spline, of which the kernel needs the address. */
  private readonly splines: Set<Step>;

  constructor(program: Program) {
    const tape = compileTape(program);
    const emitter = new Emitter(tape, canFuse);
    const module = compile(emitter.emit());
    this.run = new WebAssembly.Instance(module, { env: { memory }, functions }).exports.run;
    this.numbers = emitter.numbers;
    this.rows = emitter.rows.size;
    this.firstOutput = tape.cellInputs.length;
    this.rowOf = tape.pointOutputs.map((step) => emitter.rows.get(step)!);
    this.uniforms = [...emitter.slots].filter(([{ stage }]) => stage === Stage.Run);
    this.splines = new Set(
      tape.steps.flatMap(({ operation, operands }) => (operation === 'spline' ? operands[0] : [])),
    );
  }

  /** Sets those of its numbers that are the same on all cells. */
  prepare(numbers: Float64Array, symbols: Readonly<Record<string, number>>): void {
    const known = new Map<Step, number>();
    for (const [step, slot] of this.uniforms)
      numbers[slot] = this.splines.has(step) ? splineAddress(step.leaf as number) : valueOfStep(step, symbols, known);
  }
}
