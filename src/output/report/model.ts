// What a report shows, as plain data. The page gets it as JSON, so this file and paint.ts also run in a browser.

/** A plane of the box, and the raster on it. The raster's rows run upward. */
export interface Slice {
  /** Such as `z0.75`, with the place as a share of the box. Empty in 2D. */
  readonly name: string;
  /** The axes along a row, along a column, and across the plane. */
  readonly axes: readonly [number, number, number];
  readonly at: number;
  readonly width: number;
  readonly height: number;
}

/** A quantity and its colors. The levels 1 to `TOP_LEVEL` run from `low` to `high`, and 0 is outside the domain. */
export interface Scale {
  readonly name: string;
  readonly low: number;
  readonly high: number;
  /** Whether a few values lie beyond the ends. */
  readonly clipped: boolean;
  /** Red, green and blue for each level. */
  readonly colors: readonly number[][];
}

export const TOP_LEVEL = 255;

/** Points are given in 16-bit fractions of the way across a span. */
export const TOP_FRACTION = 0xffff;

export interface Span {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** Some bodies' surfaces at one time. */
export interface Walls<Bytes> {
  readonly vertices: Bytes;
  /** Of 16-bit indices. They face the domain. */
  readonly triangles: Bytes;
  /** By scale and vertex. */
  readonly levels: Bytes;
}

/** The bodies in 3D: the part that a user has come to see, and the others. */
export interface Solids<Bytes> {
  /** The span of all vertices, and that of the part's. */
  readonly bounds: Span;
  readonly focus: Span;
  /** Whether any body lies around the domain, and whether the part does, as a duct. */
  readonly hasContainer: boolean;
  readonly isPartAround: boolean;
  readonly scales: readonly Scale[];
  readonly frames: readonly { readonly part: Walls<Bytes>; readonly others: Walls<Bytes> }[];
}

/** The solution on some slices at some times. */
export interface Film<Bytes = Uint8Array> {
  readonly box: readonly [number[], number[]];
  readonly times: readonly number[];
  readonly slices: readonly Slice[];
  readonly scales: readonly Scale[];
  readonly hasFlow: boolean;
  /** Whether some quantities have values inside bodies. */
  readonly hasSolids: boolean;
  /**
   * Per time and slice, one raster of levels after another. Each scale has one. With flow, one gives its direction in the
   * plane, in `TOP_LEVEL`ths of a turn, with 0 for fluid at rest. With solids, one is 1 in the domain.
   */
  readonly frames: readonly (readonly Bytes[])[];
  /** In 3D. */
  readonly solids?: Solids<Bytes>;
  /** Per time: their points, across the box. */
  readonly tracers?: readonly Bytes[];
}

export interface Curve {
  readonly label: string;
  /** One for each value of the axis. */
  readonly values: readonly (number | null)[];
}

export interface Chart {
  readonly title: string;
  /** The quantity to the right, and its values in any order. An axis is logarithmic only if its values are positive. */
  readonly axis: { readonly name: string; readonly values: readonly number[]; readonly isLogarithmic?: boolean };
  readonly curves: readonly Curve[];
  /** Of the upright axis. */
  readonly isLogarithmic?: boolean;
  /** Whether each point is marked, and the curves go on over missing values. */
  readonly isMarked?: boolean;
}

export interface PageData {
  /** Its bytes are packed: each less the one before, then deflated, in Base64. */
  readonly film?: Film<string>;
  readonly average?: Film<string>;
  readonly lines?: readonly Chart[];
  readonly charts: readonly Chart[];
}

export const formatNumber = (value: number, digits = 3): string => {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(Math.log10(Math.abs(rounded)) - 1) > 4 ? rounded.toExponential() : `${rounded}`;
};
