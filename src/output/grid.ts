import type { Dimension } from '../geometry/surface.js';

/** A field is stored in the type of its array. Float32 halves a file. */
export type Values = Float64Array | Float32Array | Int32Array | Uint8Array;

export interface GridField {
  readonly name: string;
  /** Numbers per point or cell. */
  readonly components: number;
  readonly values: Values;
}

/** Simplices of one kind, with fields on them. It may be empty. */
export interface Grid {
  readonly dimension: Dimension;
  /** `dimension` coordinates per point. */
  readonly points: Float64Array;
  /** Points per cell: 1 to 4. */
  readonly cellSize: number;
  readonly cells: Int32Array;
  readonly pointData: readonly GridField[];
  readonly cellData: readonly GridField[];
}
