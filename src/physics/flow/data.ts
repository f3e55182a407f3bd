import type { Expr } from '../../symbolic/expression.js';
import type { Vector } from '../../symbolic/vector.js';

export interface FlowData {
  readonly type: 'stokes' | 'navier-stokes';
  /** It may depend on the shear, the temperature and the scalars. */
  readonly viscosity: Expr;
  readonly density: number;
  readonly gravity: readonly number[];
  readonly source?: Vector;
  /** A further force per mass, which may depend on other fields. */
  readonly buoyancy?: Vector;
  readonly initial?: Vector;
  readonly exact?: { readonly velocity: Vector; readonly pressure: Expr };
}

export type FlowCondition =
  | { readonly type: 'wall' | 'slip' | 'outflow' }
  | { readonly type: 'velocity'; readonly velocity: Vector }
  | { readonly type: 'traction'; readonly traction: Vector };
