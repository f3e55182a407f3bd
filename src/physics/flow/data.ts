import type { Expr } from '../../symbolic/expression.js';
import type { Vector } from '../../symbolic/vector.js';
import type { Windkessel } from './windkessel.js';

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
  | { readonly type: 'traction'; readonly traction: Vector }
  | { readonly type: 'pressure'; readonly pressure: Expr }
  | { readonly type: 'flowRate'; readonly flowRate: Expr; readonly profile?: 'developed' | 'flat' }
  | { readonly type: 'windkessel'; readonly windkessel: Windkessel };
