import type { Body } from '../../geometry/motion/body.js';
import { type Form, valueOf } from '../../forms/form.js';
import { add, AXES, type Expr, mul, square, sub } from '../../symbolic/expression.js';
import { scale } from '../../symbolic/vector.js';
import type { FlowCondition, FlowData } from './data.js';
import { flow } from './equation.js';
import { heat, type HeatCondition, type HeatData } from '../heat/equation.js';
import { CONTINUATION, type Physics } from '../physics.js';
import { type Setting, Transport } from '../transport.js';

const FIELD = 'T';

export interface CarriedHeatData extends Omit<HeatData, 'velocity'> {
  /** Boussinesq's buoyancy: gravity acts on 1 − expansion (T − reference). */
  readonly expansion: number;
  readonly reference: number;
}

export interface Boundary {
  readonly name: string;
  readonly flow?: FlowCondition;
  readonly heat?: HeatCondition;
}

function sum(a: Form, b: Form): Form {
  return {
    volume: add(a.volume ?? 0, b.volume ?? 0),
    boundaries: a.boundaries?.map((term, k) => add(term, b.boundaries?.[k] ?? 0)),
    ghost: add(a.ghost ?? 0, b.ghost ?? 0),
    gate: a.gate,
  };
}

/** A flow and the temperature that it carries, as one equation. */
export function carriedHeat(
  setting: Setting,
  flowData: FlowData,
  heatData: CarriedHeatData,
  boundaries: readonly Boundary[],
  bodies: readonly Body[],
): Physics {
  const { expansion, reference, diffusivity, exact } = heatData;
  const temperature = valueOf(FIELD);
  const velocity = AXES.slice(0, setting.dimension).map((axis) => valueOf(`u${axis}`));
  // A manufactured force already holds the exact temperature's buoyancy.
  const neutral: Expr = exact !== undefined && !flowData.source ? exact : reference;
  const buoyancy = scale(mul(-expansion, sub(temperature, neutral)), flowData.gravity);
  const fluid = flow(
    setting,
    { ...flowData, buoyancy },
    boundaries.map((boundary) => boundary.flow),
    bodies,
  );
  const manufactured =
    flowData.exact && new Transport(setting, diffusivity, velocity).sourceOf(exact!, flowData.exact.velocity);
  const carried = heat(
    setting,
    {
      ...heatData,
      velocity: scale(setting.steady ? CONTINUATION : 1, velocity),
      source: heatData.source ?? manufactured,
    },
    boundaries.map((boundary) => boundary.heat),
    FIELD,
  );
  return {
    ...fluid,
    fields: fluid.fields.toSpliced(-1, 0, ...carried.fields),
    equation: sum(fluid.equation, carried.equation),
    projection: sum(fluid.projection, carried.projection),
    initial: [...fluid.initial, ...carried.initial],
    gauges: [...fluid.gauges, ...carried.gauges],
    outputs: [...fluid.outputs, { name: 'temperature', components: [temperature] }],
    probes: [...fluid.probes, ...carried.probes],
    monitors: [
      ...fluid.monitors,
      ...carried.monitors,
      ...boundaries.map(({ name }, index) => ({
        name: `${name}.heat`,
        form: { boundaries: carried.fluxes.map((flux, k) => (k === index ? flux : 0)) },
      })),
    ],
    errors: fluid.errors && {
      final: { ...fluid.errors.final, temperatureL2: { volume: square(sub(temperature, exact!)) } },
      energy: sum(fluid.errors.energy, carried.errors!.energy),
    },
  };
}
