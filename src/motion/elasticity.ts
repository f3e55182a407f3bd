import { Calculus } from '../forms/calculus.js';
import { componentsAlongAxes, type Field, fieldOf } from '../forms/field.js';
import { ds, dx, type Form } from '../forms/form.js';
import { nitsche } from '../forms/nitsche.js';
import { testOf, valueOf } from '../forms/symbols.js';
import { add, mul } from '../symbolic/expression.js';
import { inner, minus, type Tensor, times, type Vector } from '../symbolic/vector.js';

/** Large, since the mesh's boundary is to follow the bodies closely. */
const PENALTY = 100;

const componentsIn = (dimension: number): string[] => componentsAlongAxes('d', dimension);

/** A field per axis, so that the solver's sweep over the fields couples them. */
export const displacementFields = (dimension: number): Field[] =>
  componentsIn(dimension).map((component) => fieldOf(component, 1));

/** The paper's extension of the boundary's displacement: linear elasticity with both Lamé constants 1. */
export class Elasticity extends Calculus {
  private readonly u = componentsIn(this.dimension).map(valueOf);
  private readonly v = componentsIn(this.dimension).map(testOf);

  get inVolume(): Form {
    return dx(inner(this.stress(this.u), this.v.map(this.grad)));
  }

  /** A boundary that has a displacement, or slides along itself. */
  onBoundary(name: string, given: Vector | 'slides'): Form {
    const { u, v, normal } = this;
    const { integrand } = nitsche(v, {
      flux: times(this.stress(u), normal),
      testFlux: times(this.stress(v), normal),
      miss: given === 'slides' ? u : minus(u, given),
      penalty: mul(PENALTY, this.overWallDistance),
      held: given === 'slides' ? this.alongNormal : undefined,
    });
    return ds(name, integrand);
  }

  private stress(of: Vector): Tensor {
    return this.strain(of).map((row, i) => row.with(i, add(row[i], this.divergence(of))));
  }
}
