// Writes the plan that assembly/element.ts runs. Each record below is a class there, field for field.
import type { BlockRecipe, Configuration, ElementMap, Polynomials, Rule, Slots, Table } from './element.js';
import { LANES, ROW_POINTS } from './emitter.js';
import { inStretches, loadKernels } from './load.js';
import { Arena, type KernelFloat64, type KernelInt32 } from './memory.js';
import type { CompiledProgram } from './program.js';
import type { Entries } from './sparse.js';

const table = new WebAssembly.Table({ element: 'anyfunc', initial: 2 });
const kernel = loadKernels<{ integrate(plan: number, first: number, end: number): void }>('element', { table });
const abandoned = new FinalizationRegistry((arena: Arena) => arena.release());

/** The lengths of some records. */
const [CELLS, MAP, SINK] = [9, 6, 3];

/** A vector on the unknowns of a space. */
export interface Nodal {
  readonly map: ElementMap;
  readonly vector: KernelFloat64;
}

/** A sparse matrix on the unknowns of two spaces. */
interface Matrix {
  readonly test: ElementMap;
  readonly trial: ElementMap;
  readonly rowStart: KernelInt32;
  readonly slots: Slots;
  readonly values: Entries;
}

/** What a program's inputs and outputs are. Those of the cell are given by the index of the first, and their count. */
export interface Ports {
  readonly fields: readonly { first: number; count: number }[];
  readonly vectors: Ports['fields'];
  readonly blocks: readonly BlockRecipe[];
  /** How many of the first outputs of the cell are summed, and of those at the points are kept. */
  readonly totals: number;
  readonly samples: number;
}

/** The arrays of one integration, in the order of the ports. A total with room for it is kept cell by cell. */
export interface Arrays {
  readonly fields: readonly Nodal[];
  readonly vectors?: readonly Nodal[];
  readonly blocks?: readonly Matrix[];
  readonly totals?: readonly KernelFloat64[];
  readonly samples?: readonly KernelFloat64[];
}

const even = (count: number): number => count + (count % 2);
const blanks = (count: number): number[] => new Array<number>(count).fill(0);

function writeMap(record: KernelInt32, at: number, map: ElementMap): void {
  record[at] = map.dofStart.byteOffset;
  record[at + 1] = map.dofs.byteOffset;
  record[at + 2] = map.firstRow.byteOffset;
  record[at + 3] = map.rowStart.byteOffset;
  record[at + 4] = map.column.byteOffset;
  record[at + 5] = map.weight.byteOffset;
}

/** A program with its work space. The records are written once, but for the addresses of the arrays, which come first. */
export class Plan {
  private readonly arena: Arena;
  private readonly numbers: KernelFloat64;
  private readonly rows: number;
  private readonly root: KernelInt32;
  private readonly records: Record<keyof Ports, KernelInt32[]>;

  /** The work space is freed with `owner`, or earlier if the plan is collected as garbage. */
  constructor(
    private readonly program: CompiledProgram,
    ports: Ports,
    owner: Arena,
  ) {
    this.arena = new Arena(owner);
    abandoned.register(this, this.arena);
    this.numbers = this.arena.float64(program.numbers);
    this.rows = this.reserve(program.rows * ROW_POINTS);
    const nodal = (count: number, address: number): KernelInt32 => this.record(...blanks(MAP + 1), count, address);
    const sink = (output: number): KernelInt32 => this.record(...blanks(SINK - 1), output);
    const { bases, blocks } = this.writeBlocks(ports.blocks);
    this.records = {
      fields: ports.fields.map(({ first, count }) => nodal(count, this.numbers.byteOffset + 8 * first)),
      vectors: ports.vectors.map(({ first, count }) => nodal(count, this.cellOutput(first))),
      blocks,
      totals: blanks(ports.totals).map((_, k) => sink(this.cellOutput(k))),
      samples: blanks(ports.samples).map((_, k) => sink(this.pointOutput(k))),
    };
    const lists = [bases, ...Object.values(this.records)].map((items) => this.record(items.length, ...items));
    this.root = this.record(...blanks(CELLS), this.numbers, this.rows, ...lists);
  }

  /** `uniforms` has the value of each symbol that is the same on all cells. */
  integrate(
    configuration: Configuration,
    uniforms: Readonly<Record<string, number>>,
    rule: Rule,
    arrays: Arrays,
  ): void {
    const { dimension, cellVertices, positions, velocities, wallDensity } = configuration;
    const given = [cellVertices, positions, velocities, wallDensity, rule.ranges, rule.points];
    using scratch = new Arena();
    const widest = arrays.blocks?.reduce((most, { test, trial }) => Math.max(most, test.widest, trial.widest), 0) ?? 0;
    this.root.set([dimension + 1, rule.width, widest && scratch.float64(2 * even(widest) ** 2 + 8).byteOffset]);
    given.forEach(({ byteOffset }, k) => (this.root[3 + k] = byteOffset));
    this.bind(arrays);
    this.program.prepare(this.numbers, uniforms);
    table.set(1, this.program.run);
    inStretches(rule.ranges.length / 3, (first, end) => kernel.integrate(this.root.byteOffset, first, end));
  }

  private bind(arrays: Arrays): void {
    const { records } = this;
    for (const kind of ['fields', 'vectors'] as const) {
      arrays[kind]?.forEach(({ map, vector }, k) => {
        writeMap(records[kind][k], 0, map);
        records[kind][k][MAP] = vector.byteOffset;
      });
    }
    arrays.blocks?.forEach(({ test, trial, rowStart, slots, values }, k) => {
      writeMap(records.blocks[k], 0, test);
      writeMap(records.blocks[k], MAP, trial);
      records.blocks[k].set(
        [
          rowStart.byteOffset,
          slots.start.byteOffset,
          slots.places.byteOffset,
          values.byteOffset,
          values.BYTES_PER_ELEMENT,
        ],
        2 * MAP,
      );
    });
    arrays.totals?.forEach((values, k) => records.totals[k].set([values.byteOffset, values.length > 1 ? 8 : 0]));
    arrays.samples?.forEach((values, k) => records.samples[k].set([values.byteOffset, 8]));
  }

  private writeBlocks(recipes: readonly BlockRecipe[]): { bases: KernelInt32[]; blocks: KernelInt32[] } {
    const bases = new Map<Polynomials, { record: KernelInt32; tables: Map<Table, KernelInt32> }>();
    for (const basis of new Set(recipes.flatMap(({ test, trial }) => [test, trial]))) {
      const used = recipes.flatMap(({ test, trial, terms }) =>
        terms.flatMap(({ tables }) => tables.filter((_, side) => [test, trial][side] === basis)),
      );
      const { size, monomials, termStart, termCoefficient } = basis;
      const length = even(size) * LANES;
      const wanted = Math.max(...used.map(({ first, count }) => first + (count || 1)));
      const record = this.record(
        size,
        even(size),
        monomials,
        termStart,
        termCoefficient,
        wanted,
        this.reserve(wanted * length),
      );
      const tableRecord = ({ first, count, factors }: Table): KernelInt32 =>
        this.record(record, first, count, this.cellOutput(factors), count && this.reserve(length), 0);
      bases.set(basis, { record, tables: new Map([...new Set(used)].map((table) => [table, tableRecord(table)])) });
    }
    const blocks = recipes.map(({ test, trial, terms, byTrial, tensors }) => {
      const sides = [bases.get(test)!, bases.get(trial)!];
      const listed = terms.flatMap(({ tables, coefficient, constant }) => [
        ...(byTrial ? [1, 0] : [0, 1]).map((side) => sides[side].tables.get(tables[side])!),
        ...[this.pointOutput(coefficient), Number(constant)],
      ]);
      return this.record(
        ...blanks(2 * MAP + 5),
        ...[sides[0].record, sides[1].record, this.reserve(even(test.size) * even(trial.size))],
        ...[terms.length, this.record(...listed), Number(byTrial)],
        ...[tensors.count, tensors.values, this.cellOutput(tensors.factors)],
      );
    });
    return { bases: [...bases.values()].map(({ record }) => record), blocks };
  }

  private record(...fields: (number | ArrayBufferView)[]): KernelInt32 {
    return this.arena.int32(fields.map((field) => (typeof field === 'number' ? field : field.byteOffset)));
  }

  /** The address of some zeros. The kernel clears eight at a time. */
  private reserve(count: number): number {
    return this.arena.float64(count + 8).byteOffset;
  }

  private cellOutput(index: number): number {
    return this.numbers.byteOffset + 8 * (this.program.firstOutput + index);
  }

  private pointOutput(index: number): number {
    return this.rows + 8 * ROW_POINTS * this.program.rowOf[index];
  }
}
