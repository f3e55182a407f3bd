import { type Field, fieldOf, interiorOf } from '../../forms/field.js';
import { dx, type Form, inRegion, mapIntegrands, over, sumOfForms } from '../../forms/form.js';
import { valueOf } from '../../forms/symbols.js';
import type { Body, RigidBody } from '../../geometry/motion/body.js';
import { div, type Expr, mul, neg } from '../../symbolic/expression.js';
import type { Boundary } from '../conditions.js';
import { heat, type HeatCondition, type HeatData } from '../heat/equation.js';
import type { ErrorForms, Setting } from '../physics.js';
import { Transport } from '../transport.js';
import { interfaceTerms, type Material } from './interface.js';
import type { Conductor } from './schema.js';

type Heat = ReturnType<typeof heat>;

/** A body that conducts, with its temperature. */
interface Solid extends Material {
  readonly body: RigidBody;
  readonly data: Conductor;
}

/** A form on the domain, as the same one in a solid. */
const movedTo = ({ field }: Solid, form: Form, factor = 1): Form =>
  form.flatMap(({ measure, integrand, oftenZero }) =>
    over(inRegion(measure, field.region), mul(factor, integrand), oftenZero),
  );

/** One that is written per heat capacity, in the fluid's units. */
const inside = (solid: Solid, form: Form): Form => movedTo(solid, form, solid.data.capacity);

function solidsOf(setting: Setting, fluid: Field, data: HeatData, conductors: ReadonlyMap<Body, Conductor>): Solid[] {
  return [...conductors].map(([body, own], index) => {
    const components = [`${fluid.components[0]}@${index}`];
    const field = fieldOf(`${fluid.name}@${index}`, fluid.order, {
      components,
      region: interiorOf(body.name),
      continues: fluid.name,
    });
    const exact = own.exact ?? data.exact;
    const { velocity } = body as RigidBody;
    return {
      body: body as RigidBody,
      field,
      exact,
      conductivity: own.capacity * own.diffusivity,
      transport: new Transport(setting, 1, velocity),
      data: { ...own, exact, initial: own.initial ?? exact ?? data.initial },
    };
  });
}

/** The heat equation in a solid, which carries its heat along. The conditions on the box and on other bodies hold for it too. */
function heatIn(setting: Setting, solid: Solid, boundaries: readonly Boundary<HeatCondition>[]): Heat {
  const { body, field, data } = solid;
  const perCapacity = boundaries.map(({ condition, ...boundary }) => ({
    ...boundary,
    condition: condition?.type === 'flux' ? { ...condition, flux: div(condition.flux, data.capacity) } : condition,
  }));
  return heat(setting, field, { ...data, velocity: body.velocity }, perCapacity);
}

function errorsOfAll(fluid: ErrorForms, parts: readonly { solid: Solid; own: Heat }[]): ErrorForms {
  const whole = (formOf: (errors: ErrorForms) => Form): Form =>
    sumOfForms(formOf(fluid), ...parts.map(({ solid, own }) => movedTo(solid, formOf(own.errors!))));
  const names = Object.keys(fluid.final);
  return {
    final: Object.fromEntries(names.map((name) => [name, whole(({ final }) => final[name])])),
    energy: whole(({ energy }) => energy),
  };
}

/** Adds what the bodies' surfaces show: the temperature, and the heat that enters the domain. */
function withWallOutputs(physics: Heat, boundaries: readonly Boundary<HeatCondition>[]): Heat {
  const bodies = new Set(boundaries.flatMap(({ body }) => body?.name ?? []));
  return {
    ...physics,
    wallValues: [{ name: 'temperature', components: physics.outputs[0].components }],
    wallFluxes: [{ name: 'heatFlux', components: [[...bodies].flatMap((body) => physics.inflows.get(body)!)] }],
  };
}

/**
 * The heat equation in the domain and in the bodies that conduct. Its `inflows` are the heat that enters the domain from
 * each of those, and that which enters the domain and the solids through each other boundary.
 */
export function conjugateHeat(
  setting: Setting,
  field: Field,
  data: HeatData,
  boundaries: readonly Boundary<HeatCondition>[],
  conductors: ReadonlyMap<Body, Conductor>,
): Heat {
  const outer = boundaries.filter(({ body }) => !body || !conductors.has(body));
  const inFluid = heat(setting, field, data, outer);
  if (conductors.size === 0) return withWallOutputs(inFluid, boundaries);

  const { diffusivity, velocity, exact } = data;
  const fluid: Material = { field, conductivity: diffusivity, transport: new Transport(setting, 1, velocity), exact };
  const solids = solidsOf(setting, field, data, conductors);
  const parts = solids.map((solid) => ({ solid, own: heatIn(setting, solid, outer) }));
  const materials = [fluid, ...solids];
  const interfaces = materials.flatMap((own) =>
    materials.flatMap((other) => (other === own ? [] : interfaceTerms(own, other).residual)),
  );

  const inflows = new Map<string, Form>();
  for (const solid of solids) {
    const leaving = mapIntegrands(interfaceTerms(solid, fluid).inflow, neg);
    inflows.set(solid.body.name, sumOfForms(interfaceTerms(fluid, solid).inflow, leaving));
  }
  for (const [name, form] of inFluid.inflows)
    inflows.set(name, sumOfForms(form, ...parts.map(({ solid, own }) => inside(solid, own.inflows.get(name)!))));

  const temperatureOf = ({ field: { components } }: Solid): Expr => valueOf(components[0]);
  const inSolids = <T>(valueIn: (solid: Solid) => T): Map<string, T> =>
    new Map(solids.map((solid) => [solid.field.region, valueIn(solid)]));
  const stored = solids.map((solid) => ({
    name: `${solid.body.name}.integral`,
    integrals: [inside(solid, dx(temperatureOf(solid)))],
    isLater: true,
  }));
  const joined: Heat = {
    ...inFluid,
    fields: [...inFluid.fields, ...solids.map((solid) => solid.field)],
    equation: sumOfForms(inFluid.equation, ...parts.map(({ solid, own }) => inside(solid, own.equation)), interfaces),
    projection: sumOfForms(inFluid.projection, ...parts.map(({ solid, own }) => movedTo(solid, own.projection))),
    initial: Object.assign({}, inFluid.initial, ...parts.map(({ own }) => own.initial)),
    gauges: inFluid.gauges.map((gauge) => ({
      ...gauge,
      anchors: [...gauge.anchors, ...solids.map(({ body }) => body.name)],
    })),
    outputs: inFluid.outputs.map((output) => ({ ...output, inside: inSolids((solid) => [temperatureOf(solid)]) })),
    probes: inFluid.probes.map((probed) => ({ ...probed, inside: inSolids(temperatureOf) })),
    monitors: [...inFluid.monitors, ...stored],
    bounded: [inFluid, ...parts.map(({ own }) => own)].flatMap(({ bounded = [] }) => bounded),
    errors: inFluid.errors && errorsOfAll(inFluid.errors, parts),
    inflows,
  };
  return withWallOutputs(joined, boundaries);
}
