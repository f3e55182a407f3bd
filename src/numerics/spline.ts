/** A cubic between each two knots, given by its four coefficients in powers of the distance from the first. */
export interface Spline {
  readonly knots: Float64Array;
  readonly coefficients: Float64Array;
  /** Whether it repeats beyond its knots. If not, it has no value there. */
  readonly repeats: boolean;
}

/** An argument this far beyond the knots, as a share of their span, is there by rounding alone. */
const OVERHANG = 1e-9;

/** Thomas's algorithm. The first of `below` and the last of `above` are not read. */
function solveTridiagonal(
  below: Float64Array,
  diagonal: Float64Array,
  above: Float64Array,
  right: Float64Array,
): Float64Array {
  const [pivots, solution] = [diagonal.slice(), right.slice()];
  const last = pivots.length - 1;
  for (let i = 1; i <= last; i++) {
    const factor = below[i] / pivots[i - 1];
    pivots[i] -= factor * above[i - 1];
    solution[i] -= factor * solution[i - 1];
  }
  solution[last] /= pivots[last];
  for (let i = last - 1; i >= 0; i--) solution[i] = (solution[i] - above[i] * solution[i + 1]) / pivots[i];
  return solution;
}

/** The equations that make the second derivative continuous at each inner knot. Those of the ends keep their slopes at 0. */
function continuity(widths: Float64Array, chords: Float64Array): Parameters<typeof solveTridiagonal> {
  const [below, diagonal, above, right] = [0, 1, 0, 0].map((value) => new Float64Array(widths.length + 1).fill(value));
  for (let i = 1; i < widths.length; i++) {
    below[i] = widths[i];
    diagonal[i] = 2 * (widths[i - 1] + widths[i]);
    above[i] = widths[i - 1];
    right[i] = 3 * (widths[i] * chords[i - 1] + widths[i - 1] * chords[i]);
  }
  return [below, diagonal, above, right];
}

/** De Boor's not-a-knot ends: the two outermost pieces are one cubic, so the error is of fourth order up to the ends. */
function openSlopes(widths: Float64Array, chords: Float64Array): Float64Array {
  const last = widths.length;
  if (last === 1) return Float64Array.of(chords[0], chords[0]);
  if (last === 2) {
    const bend = (chords[1] - chords[0]) / (widths[0] + widths[1]);
    return Float64Array.of(chords[0] - bend * widths[0], chords[0] + bend * widths[0], chords[1] + bend * widths[1]);
  }
  const [below, diagonal, above, right] = continuity(widths, chords);
  const setEnd = (knot: number, outer: number, inner: number, neighbor: Float64Array): void => {
    const both = widths[outer] + widths[inner];
    diagonal[knot] = widths[inner];
    neighbor[knot] = both;
    right[knot] =
      ((widths[outer] + 2 * both) * widths[inner] * chords[outer] + widths[outer] ** 2 * chords[inner]) / both;
  };
  setEnd(0, 0, 1, above);
  setEnd(last, last - 1, last - 2, below);
  return solveTridiagonal(below, diagonal, above, right);
}

/** The slopes are linear in the one that both ends share, which continuity across the ends then fixes. */
function periodicSlopes(widths: Float64Array, chords: Float64Array): Float64Array {
  const last = widths.length;
  const [below, diagonal, above, right] = continuity(widths, chords);
  const level = solveTridiagonal(below, diagonal, above, right);
  const response = solveTridiagonal(
    below,
    diagonal,
    above,
    right.map((_, i) => Number(i === 0 || i === last)),
  );
  const [before, after] = [widths[last - 1], widths[0]];
  const beside = (slopes: Float64Array): number => after * slopes[last - 1] + before * slopes[1];
  const shared =
    (3 * (after * chords[last - 1] + before * chords[0]) - beside(level)) / (2 * (before + after) + beside(response));
  return level.map((slope, i) => slope + shared * response[i]);
}

/** The spline with two continuous derivatives through some values. One that repeats ends with its first value. */
export function splineThrough(knots: Float64Array, values: Float64Array, repeats: boolean): Spline {
  const widths = knots.slice(1).map((knot, i) => knot - knots[i]);
  const chords = widths.map((width, i) => (values[i + 1] - values[i]) / width);
  const slopes = repeats ? periodicSlopes(widths, chords) : openSlopes(widths, chords);
  const coefficients = new Float64Array(4 * widths.length);
  widths.forEach((width, i) => {
    const [early, late] = [slopes[i] - chords[i], slopes[i + 1] - chords[i]];
    coefficients[4 * i] = values[i];
    coefficients[4 * i + 1] = slopes[i];
    coefficients[4 * i + 2] = -(2 * early + late) / width;
    coefficients[4 * i + 3] = (early + late) / width ** 2;
  });
  return { knots, coefficients, repeats };
}

export function splineDerivative(spline: Spline): Spline {
  const { coefficients } = spline;
  return {
    ...spline,
    coefficients: coefficients.map((_, k) => (k % 4 === 3 ? 0 : ((k % 4) + 1) * coefficients[k + 1])),
  };
}

/** NaN where it has no value. kernels/assembly/functions.ts does the same. */
export function splineValue({ knots, coefficients, repeats }: Spline, argument: number): number {
  let [low, high] = [0, knots.length - 1];
  const span = knots[high] - knots[0];
  const at = repeats ? argument - span * Math.floor((argument - knots[0]) / span) : argument;
  if (!repeats && (at < knots[0] - OVERHANG * span || at > knots[high] + OVERHANG * span)) return NaN;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= at) low = middle;
    else high = middle;
  }
  const [s, c] = [at - knots[low], 4 * low];
  return coefficients[c] + s * (coefficients[c + 1] + s * (coefficients[c + 2] + s * coefficients[c + 3]));
}

/** The pieces that a fit starts from. */
const FIRST_PIECES = 16;

/**
 * A spline through few of the values that misses none by more than its tolerance. Through all of many rounded values,
 * a spline's derivatives would be mostly rounding. Each piece that misses is halved.
 */
export function splineNear(
  knots: Float64Array,
  values: Float64Array,
  repeats: boolean,
  tolerances: Float64Array,
): Spline {
  const last = knots.length - 1;
  let kept = [...new Set(Array.from({ length: FIRST_PIECES + 1 }, (_, k) => Math.round((k * last) / FIRST_PIECES)))];
  for (;;) {
    const spline = splineThrough(pick(knots, kept), pick(values, kept), repeats);
    const finer = [0];
    for (let piece = 1; piece < kept.length; piece++) {
      const [from, to] = [kept[piece - 1], kept[piece]];
      let row = from + 1;
      while (row < to && Math.abs(splineValue(spline, knots[row]) - values[row]) <= tolerances[row]) row++;
      if (row < to) finer.push((from + to) >> 1);
      finer.push(to);
    }
    if (finer.length === kept.length) return spline;
    kept = finer;
  }
}

const pick = (values: Float64Array, rows: number[]): Float64Array => new Float64Array(rows.map((row) => values[row]));
