// The unknown is the pressure less a datum: that of fluid at rest, at the level of one open boundary,
//
//     datum = level + ρ (head − its value there),    head = g · x.
//
// The datum is linear, so the discrete solution is the same. But it no longer passes for the size of the solution, against
// which the solver's tolerance is set, and it costs no digits.
import { Calculus } from '../../forms/calculus.js';
import { ds, dsEach, type Form } from '../../forms/form.js';
import type { Body } from '../../geometry/motion/body.js';
import { turnsAcross } from '../../geometry/motion/images.js';
import { FACES } from '../../mesh/boundaries.js';
import type { Assembler, Instant } from '../../space/assembler.js';
import type { Discretization } from '../../space/discretization.js';
import { cornerRule } from '../../space/quadrature.js';
import { memoized } from '../../support/memo.js';
import {
  AXES,
  div,
  evaluate,
  type Expr,
  expressionNumbering,
  mul,
  neg,
  sqrt,
  sub,
  symbolsOf,
} from '../../symbolic/expression.js';
import { cross, dot, minus, plus, scale, type Vector } from '../../symbolic/vector.js';
import type { Setting } from '../physics.js';
import type { FlowData } from './data.js';
import { bodiesOf, type Port } from './ports.js';

const LEVEL = 'datum.level';
const HEAD = 'datum.head';
const levelSymbol = (body: number): string => `${LEVEL}.${body}`;
/** A boundary is level if its height varies by less than this share of its size, as it does from a file's rounding. */
const LEVEL_WITHIN = 1e-5;
/** Heads that differ by less than this share of their terms differ by rounding alone. */
const ROUNDING = 1e-13;
/** A body's wetted walls are closed if a constant pressure leaves less than this share of its load on them. */
const CLOSED_WITHIN = 1e-9;

interface DatumSetting {
  readonly density: number;
  /** The part of gravity that a pressure can bear. */
  readonly gravity: readonly number[];
  /** Of the box. */
  readonly center: readonly number[];
  readonly size: number;
  /** Whether the faces of the box keep their normals. */
  readonly isBoxUpright: boolean;
  /** Whether a boundary turns against gravity. It is then level only in passing, which must not jolt its pressure. */
  tilts(port: Port): boolean;
}

const cornersOf = memoized(({ mesh, bodies, arena }: Discretization, boundary: string) =>
  cornerRule(mesh.cells, bodies, boundary, arena),
);

export class PressureDatum {
  /** Its constant part, and the part that grows with depth, in the case's units. */
  readonly level: Expr;
  readonly hydrostatic: Expr;
  readonly gravity: readonly number[];
  /** Whether it has symbols that `survey` must set. */
  readonly isSurveyed: boolean;
  private readonly setting: DatumSetting;
  private readonly calculus: Calculus;
  private readonly head: Expr;
  private readonly heads: Vector;
  /** The ports whose pressure is given, with that pressure. */
  private readonly open: { port: Port; pressure: Expr }[];
  private readonly integrals: Form[];
  private readonly bodies: readonly Body[];
  /** Per body: its area, its first moment of distance, and the force and the moment of a unit pressure. */
  private readonly unitLoads: Form[];

  constructor(
    { box: [low, high], frame, steady }: Setting,
    { density, gravity }: Pick<FlowData, 'density' | 'gravity'>,
    ports: readonly Port[],
  ) {
    const center = low.map((from, axis) => (from + high[axis]) / 2);
    const size = Math.hypot(...low.map((from, axis) => high[axis] - from));
    const isBoxUpright = !frame || !low.some((_, axis) => turnsAcross(frame, axis));
    const tilts = ({ body = frame }: Port): boolean => {
      if (!body?.rigid || (steady && !frame)) return false;
      const symbols = symbolsOf(dot(gravity, body.velocity));
      return AXES.some((axis) => symbols.has(axis));
    };
    this.setting = { density, gravity, center, size, isBoxUpright, tilts };
    this.gravity = gravity;
    this.calculus = new Calculus(center.length);
    this.head = dot(gravity, minus(this.calculus.position, center));
    this.heads = [this.head];
    this.open = ports.flatMap((port) => {
      const pressure = this.pressureOn(port);
      return pressure === undefined ? [] : [{ port, pressure }];
    });
    const hasHeads = this.head !== 0 && this.open.length > 0;
    this.level = this.open.some(({ pressure }) => pressure !== 0) ? LEVEL : 0;
    this.hydrostatic = mul(density, sub(this.head, hasHeads ? HEAD : 0));
    this.isSurveyed = hasHeads || this.level !== 0;
    this.integrals = this.open.flatMap(({ port, pressure }) =>
      [1, pressure, this.head].map((integrand) => dsEach(port.parts, () => integrand)),
    );
    this.bodies = this.level === 0 ? [] : bodiesOf(ports);
    this.unitLoads = this.bodies.flatMap(({ name, center }) => {
      const { position, normal } = this.calculus;
      const arm = minus(position, center);
      return [1, sqrt(dot(arm, arm)), ...normal, ...cross(arm, normal)].map((integrand) => ds(name, integrand));
    });
  }

  /** The level, or 0 while it puts no load on a body. Its rounding could outweigh the true load. */
  levelOn(body?: Body): Expr {
    return body && this.level !== 0 ? levelSymbol(this.bodies.indexOf(body)) : this.level;
  }

  /** By how much the pressure of a port, which grows with depth too, exceeds the datum. Per unit density. */
  excessOn(port: Port): Expr {
    const given = div(sub(this.pressureOn(port)!, this.level), this.setting.density);
    return sub(given, this.head === 0 ? 0 : port.symbol('head'));
  }

  /** The ports that are given the same pressure as this one. A Windkessel has one of its own. */
  reservoirOf(port: Port): Port[] {
    const numberOf = expressionNumbering();
    const own = numberOf(this.pressureOn(port)!);
    const isFixed = ({ condition }: Port): boolean => condition.type !== 'windkessel';
    const alike = this.open.filter((other) => isFixed(other.port) && numberOf(other.pressure) === own);
    return isFixed(port) ? alike.map((other) => other.port) : [port];
  }

  /** A port's traction without the datum's. Per unit density. */
  tractionOn(port: Port, traction: Vector): Vector {
    const normal = this.normalOf(port);
    const aboveLevel = plus(traction, scale(this.level, normal));
    return scale(1 / this.setting.density, plus(aboveLevel, scale(this.hydrostatic, normal)));
  }

  /** Exact on a face, since rounding times a large pressure is a shear. */
  normalOf({ name, body }: Port): Vector {
    const { normal } = this.calculus;
    if (body || !this.setting.isBoxUpright) return normal;
    const face = FACES.indexOf(name);
    return normal.map((_, axis) => (axis === face >> 1 ? 2 * (face % 2) - 1 : 0));
  }

  /** Finds the head at which each port has its given pressure, and takes the datum from the first that bounds any fluid. */
  async survey(assembler: Assembler, instant: Instant): Promise<Instant['uniforms']> {
    const totals = await assembler.totals(this.integrals, instant);
    const measured = this.open.map(({ port, pressure }) => {
      const [area, force, head] = totals.splice(0, 3);
      // A pressure that is the same all over is known to the last digit.
      const uniform = evaluate(pressure, instant.uniforms);
      return { port, area, level: Number.isNaN(uniform) ? force / area : uniform, head: head / area };
    });
    const wetted = measured.filter(({ area }) => area > 0);
    const outflows = wetted.filter(({ port }) => port.condition.type === 'outflow');
    if (this.head !== 0 && outflows.length > 0) {
      const heads = await this.headsOfOutflows(assembler, instant, outflows);
      outflows.forEach((outflow, k) => (outflow.head = heads[k]));
    }

    const { level, head } = wetted[0] ?? { level: 0, head: 0 };
    const { gravity, center, size } = this.setting;
    const rounding = ROUNDING * (Math.hypot(...gravity) * (Math.hypot(...center) + size) + Math.abs(head));
    const differences = wetted.map(({ port, head: own }) => [
      port.symbol('head'),
      Math.abs(own - head) > rounding ? own - head : 0,
    ]);
    const levels = (await this.findLoaded(assembler, instant)).map((isLoaded, k) => [
      levelSymbol(k),
      isLoaded ? level : 0,
    ]);
    return { [LEVEL]: level, [HEAD]: head, ...Object.fromEntries([...differences, ...levels]) };
  }

  /** Per body: whether a constant pressure loads it, as it does if the fluid does not wet it all round. */
  private async findLoaded(assembler: Assembler, instant: Instant): Promise<boolean[]> {
    if (this.bodies.length === 0) return [];
    const totals = await assembler.totals(this.unitLoads, instant);
    return this.bodies.map(() => {
      const [area, reach, ...force] = totals.splice(0, this.unitLoads.length / this.bodies.length);
      const moment = force.splice(this.calculus.dimension);
      return Math.hypot(...force) > CLOSED_WITHIN * area || Math.hypot(...moment) > CLOSED_WITHIN * reach;
    });
  }

  /** One that is level has the pressure 0. The others have it at the height of the highest point of any. */
  private async headsOfOutflows(
    assembler: Assembler,
    instant: Instant,
    outflows: readonly { port: Port; area: number }[],
  ): Promise<number[]> {
    const own = outflows.flatMap(({ port }) => {
      const samples = port.parts.map(
        ({ name }) => assembler.sample(this.heads, cornersOf(assembler.discretization, name), instant)[0],
      );
      const largest = (sign: number): number =>
        Math.max(...samples.map((heads) => heads.reduce((most, head) => Math.max(most, sign * head), -Infinity)));
      return [largest(-1), largest(1)];
    });
    const extremes = await assembler.layout.comm.max(own);
    const tops = outflows.map((_, k) => -extremes[2 * k]);
    return outflows.map(({ port, area }, k) => {
      const size = area ** (1 / (this.calculus.dimension - 1));
      const isLevel = extremes[2 * k + 1] - tops[k] <= LEVEL_WITHIN * Math.hypot(...this.gravity) * size;
      return isLevel && !this.setting.tilts(port) ? tops[k] : Math.min(...tops);
    });
  }

  /** That of a Windkessel is the one behind it. None where the velocity is given. */
  private pressureOn(port: Port): Expr | undefined {
    const { condition } = port;
    if (condition.type === 'outflow') return 0;
    if (condition.type === 'pressure') return condition.pressure;
    if (condition.type === 'windkessel') return condition.windkessel.pressure;
    return condition.type === 'traction' ? neg(dot(condition.traction, this.normalOf(port))) : undefined;
  }
}
