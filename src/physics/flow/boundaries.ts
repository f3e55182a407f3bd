import { type BoundaryTerms, givenFlux, nitsche } from '../../forms/nitsche.js';
import { displaced } from '../../geometry/motion/affine.js';
import type { Body } from '../../geometry/motion/body.js';
import { shapeSurface } from '../../geometry/shapes.js';
import { mapVertices, type Surface } from '../../geometry/surface.js';
import { FACES } from '../../mesh/boundaries.js';
import type { Assembler, Instant } from '../../space/assembler.js';
import { add, div, type Expr } from '../../symbolic/expression.js';
import { minus, plus, scale, times, transpose, type Vector } from '../../symbolic/vector.js';
import type { LumpedModel, Monitor, Physics, Setting } from '../physics.js';
import { backflowStress, backflowSwitch, backflowSwitchOf, mayShear } from './backflow.js';
import type { FlowData } from './data.js';
import type { PressureDatum } from './datum.js';
import type { FlowVariables } from './fields.js';
import { Inlet, type Surroundings } from './inlet.js';
import { bodiesOf, type Port } from './ports.js';
import { lumpedWindkessel, windkesselRiseOf } from './windkessel.js';

/** A boundary's terms. Their numerical flux is its true stress on the fluid, per unit density. */
export interface FlowBoundary extends BoundaryTerms {
  readonly name: string;
  readonly body?: Body;
  readonly isPatch: boolean;
  /** Whether the fluid cannot pass it. */
  readonly isWall: boolean;
  /** Whether the fluid slides along it freely. */
  readonly slips?: boolean;
  /** What the fluid is held to, at least along the normal. None on an open boundary. */
  readonly velocity?: Vector;
  /** The numerical flux, less the datum's level where that puts no load on the whole body. */
  readonly loadingFlux: Vector;
}

type Terms = BoundaryTerms & Pick<FlowBoundary, 'velocity'>;

export function wallVelocity({ u, transport }: FlowVariables, body?: Body): Vector {
  if (!body) return scale(0, u);
  // The mesh carries a deforming wall, so that the fluid follows the wall as the map has placed it.
  return body.rigid ? body.velocity : transport.meshVelocity;
}

/** The terms of a flow's conditions, for the pressure less the datum, and what sets the symbols in them. */
export class FlowBoundaries {
  readonly all: readonly FlowBoundary[];
  private readonly inlets: Inlet[] = [];
  private readonly switches: Monitor[] = [];
  private readonly lumped: LumpedModel[] = [];

  constructor(
    private readonly setting: Setting,
    private readonly data: FlowData,
    private readonly variables: FlowVariables,
    private readonly datum: PressureDatum,
    private readonly ports: readonly Port[],
  ) {
    this.all = ports.flatMap((port) => {
      const { numericalFlux, ...terms } = this.termsOf(port);
      const fluxAt = (level: Expr): Vector =>
        minus(numericalFlux, scale(div(add(level, datum.hydrostatic), data.density), variables.transport.normal));
      const shared = {
        ...terms,
        isWall: port.condition.type === 'wall' || port.condition.type === 'slip',
        slips: port.condition.type === 'slip',
        numericalFlux: fluxAt(datum.level),
        loadingFlux: fluxAt(datum.levelOn(port.body)),
      };
      return port.parts.map(({ name, body, isPatch }) => ({ name, body, isPatch, ...shared }));
    });
  }

  get uniforms(): Physics['uniforms'] {
    const symbols = [...this.switches.map(({ name }) => name), ...this.lumped.map(({ output }) => output)];
    return Object.fromEntries(symbols.map((symbol) => [symbol, 0]));
  }

  get globals(): Physics['globals'] {
    const { datum, inlets, switches, lumped } = this;
    const surveyed = datum.isSurveyed ? [datum, ...inlets] : inlets;
    const survey = async (assembler: Assembler, instant: Instant): Promise<Instant['uniforms']> => {
      const uniforms = {};
      for (const part of surveyed) Object.assign(uniforms, await part.survey(assembler, instant));
      return uniforms;
    };
    const openPorts = this.ports.filter(({ parts }) => !this.all.find(({ name }) => name === parts[0].name)!.velocity);
    const lumpedLevel = openPorts.length === lumped.length ? this.variables.pressure.components[0] : undefined;
    return { survey, switches, lumped, lumpedLevel };
  }

  private termsOf(port: Port): Terms {
    const { condition, body } = port;
    const wall = wallVelocity(this.variables, body);
    switch (condition.type) {
      case 'wall':
        return this.held(wall);
      case 'slip':
        return this.held(wall, this.variables.transport.alongNormal);
      case 'velocity':
        return this.held(condition.velocity);
      case 'flowRate':
        this.inlets.push(new Inlet(port, condition, this.surroundings, this.setting.dimension));
        return this.held(plus(wall, this.inlets.at(-1)!.velocity));
      case 'traction':
        return this.pulled(port, condition.traction);
      case 'windkessel':
        this.lumped.push(lumpedWindkessel(this.variables, port, condition.windkessel, this.slipOn(port)));
        return this.open(port, div(windkesselRiseOf(port), this.data.density));
      default:
        return this.open(port, 0);
    }
  }

  private held(velocity: Vector, held?: (vector: Vector) => Vector): Terms {
    const { variables } = this;
    const { u, v, p, q, transport } = variables;
    const terms = nitsche(v, {
      flux: variables.traction(u, p),
      testFlux: variables.traction(v, q),
      miss: minus(u, velocity),
      penalty: add(transport.penalty, transport.inflow),
      held,
    });
    return { velocity, ...terms };
  }

  /** ν ∂u/∂n − p n = −(the given pressure) n, which leaves ν ∇uᵀ n of the viscous stress. */
  private open(port: Port, rise: Expr): Terms {
    const { u, v, transport } = this.variables;
    const { grad, normal, diffusivity } = transport;
    const viscous = scale(diffusivity, times(transpose(u.map(grad)), normal));
    const backflow = backflowStress(this.variables, this.slipOn(port), this.switchFor(port), 1);
    return givenFlux(v, plus(viscous, backflow, scale(add(this.datum.excessOn(port), rise), scale(-1, normal))));
  }

  private pulled(port: Port, traction: Vector): Terms {
    const { variables, datum } = this;
    const isLeftAlone = this.data.exact !== undefined || mayShear(traction, datum.normalOf(port));
    const share = isLeftAlone ? 0 : this.switchFor(port);
    return givenFlux(
      variables.v,
      plus(datum.tractionOn(port, traction), backflowStress(variables, this.slipOn(port), share, share)),
    );
  }

  private slipOn({ body }: Port): Vector {
    return minus(this.variables.u, wallVelocity(this.variables, body));
  }

  /** Creeping flow has no kinetic energy to feed on. */
  private switchFor(port: Port): Expr {
    if (this.data.type === 'stokes') return 0;
    const reservoir = this.datum.reservoirOf(port);
    this.switches.push(backflowSwitch(this.variables, port, reservoir, this.slipOn(port), this.setting.steady));
    return backflowSwitchOf(port);
  }

  private get surroundings(): Surroundings {
    const { ports, setting } = this;
    const sticking = ports.filter(({ condition }) => ['wall', 'velocity', 'flowRate'].includes(condition.type));
    const names = new Set(sticking.flatMap(({ parts }) => parts.map(({ name }) => name)));
    const box = shapeSurface({ type: 'box', min: setting.box[0], max: setting.box[1] });
    for (const [face, name] of FACES.entries()) if (setting.periodic?.[face >> 1]) names.delete(name);
    const boxAt = (time: number): Surface => {
      const [displacement] = setting.frame?.motionSince(0, time) ?? [];
      return displacement ? mapVertices(box, (point) => displaced(displacement, point)) : box;
    };
    return { bodies: bodiesOf(ports), end: setting.end, boxAt, sticksTo: (name) => names.has(name) };
  }
}
