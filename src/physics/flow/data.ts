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

/** p = proximal Q + pc, with capacitance dpc/dt = Q − (pc − pressure) / distal. Q leaves, and pc starts at `initial`. */
export interface Windkessel {
  readonly proximal: number;
  readonly capacitance: number;
  readonly distal: number;
  readonly pressure: Expr;
  readonly initial: number;
}

export type FlowCondition =
  | { readonly type: 'wall' | 'slip' | 'outflow' }
  | { readonly type: 'velocity'; readonly velocity: Vector }
  | { readonly type: 'traction'; readonly traction: Vector }
  | { readonly type: 'pressure'; readonly pressure: Expr }
  | { readonly type: 'flowRate'; readonly flowRate: Expr; readonly profile?: 'developed' | 'flat' }
  | { readonly type: 'windkessel'; readonly windkessel: Windkessel };
