// A narrow gap along one direction: how its walls bend, and where it opens or is shut. docs/gaps.md gives the reasons.
import { along } from '../geometry/facets.js';
import type { Vector } from '../geometry/vector.js';
import type { Span, Walls } from './walls.js';

/** A gap has ended where it is this many times as wide. */
const OPENED = 2;
/** In cells. A cell at a mouth may resist as much as several in the gap, which is less than a hundredth of one that is longer. */
const LONG = 512;
/** A gap that is shut within one cell is looked at over half of that, and so on, this many times. */
const CLOSER_LOOKS = 2;

/** A film goes on for so many of its widths to either side. */
export const FILM_REACH = 4;

/** A point midway between two walls that are near each other. */
export interface Narrows {
  readonly middle: Vector;
  readonly across: Vector;
  readonly width: number;
  /** With its mirror image, if a plane of symmetry bounds it. */
  readonly fullWidth: number;
  readonly mayClose: boolean;
}

/** A gap that a cell is too coarse for. */
export interface CoarseGap extends Narrows {
  /** Where it opens, if it does within the length of the cell. That may be in the next cell, whose own samples miss it. */
  readonly mouth?: Vector;
}

/** When a cell is too coarse for a gap. */
export interface Coarseness {
  /** Fewer cells than this fit across the gap, or across its mouth. */
  readonly cellsAcross: number;
  readonly cellsAcrossMouth: number;
  /** Over the cell's length, the walls bend by more than this share of the gap. For a wall of radius R that is h² / (g R). */
  readonly bend: number;
  /** The same where less than half a cell fits across. A force there is a small difference of large pressures. */
  readonly thinBend?: number;
  /** A film is coarse in any case if fewer cells than this fit across it. */
  readonly cellsAcrossFilm: number;
  /** If given, only a gap counts that goes on for this many of its widths to either side before it opens. */
  readonly leastReach?: number;
}

const widthOf = ({ from, to }: Span): number => to - from;

/** A gap, followed along one direction. */
export class Passage {
  constructor(
    private readonly walls: Walls,
    private readonly gap: Narrows,
    private readonly tangent: Vector,
  ) {}

  /** The gap, if its walls bend too much over a length. `cellsAcross` is what that length leaves it. */
  bent(length: number, cellsAcross: number, limits: Coarseness): CoarseGap | undefined {
    const { width } = this.gap;
    if (limits.leastReach && !this.goesOnFor(limits.leastReach * width)) return undefined;
    for (let look = 0, step = length; look <= CLOSER_LOOKS && step > width / 4; look++, step /= 2) {
      const [behind, ahead] = [this.spanAt(-step), this.spanAt(step)];
      if (!behind || !ahead) continue;
      const secondDifference = Math.max(
        Math.abs(behind.from + ahead.from + width),
        Math.abs(behind.to + ahead.to - width),
      );
      const meanWidth = (widthOf(behind) + width + widthOf(ahead)) / 3;
      const bend = cellsAcross < 0.5 ? (limits.thinBend ?? limits.bend) : limits.bend;
      if (secondDifference <= bend * meanWidth) return undefined;

      const inward = widthOf(ahead) < widthOf(behind) ? step : -step;
      const isMouth = Math.max(widthOf(behind), widthOf(ahead)) > OPENED * width;
      // The mouth of a long gap, or of one that no fluid passes, matters little.
      if (isMouth && (cellsAcross >= limits.cellsAcrossMouth || !this.isPassed(inward))) return undefined;
      // No fluid passes where walls meet, and finer cells would only come closer to a singularity.
      if (this.narrowsUntilShut(inward)) return undefined;
      return isMouth ? { ...this.gap, mouth: this.mouthWithin(-inward) } : this.gap;
    }
    return undefined;
  }

  /** Whether its walls are about parallel, and do not meet. `length` is that of a cell. */
  isFilm(length: number): boolean {
    return (
      this.goesOnFor(FILM_REACH * this.gap.width) && ![length, -length].some((step) => this.narrowsUntilShut(step))
    );
  }

  /** Whether it is shut at a distance to one side, and has opened at that distance to the other. */
  isCorner(distance: number): boolean {
    const spans = [this.spanAt(-distance), this.spanAt(distance)];
    return spans.includes(undefined) && spans.some((span) => span && widthOf(span) > OPENED * this.gap.width);
  }

  /** Whether it is narrow or shut at a distance to both sides. */
  isFlanked(distance: number): boolean {
    const spans = [this.spanAt(-distance), this.spanAt(distance)];
    return spans.every((span) => !span || widthOf(span) <= OPENED * this.gap.width);
  }

  private spanAt(distance: number): Span | undefined {
    const { middle, across, width } = this.gap;
    return this.walls.spanNear(along(middle, distance, this.tangent), across, Math.abs(distance) + OPENED * width);
  }

  /** The place where it opens, to within its width, given a signed length beyond that. */
  private mouthWithin(length: number): Vector {
    const { middle, width } = this.gap;
    let [narrow, open] = [0, length];
    while (Math.abs(open - narrow) > width) {
      const halfway = (narrow + open) / 2;
      const span = this.spanAt(halfway);
      if (span && widthOf(span) <= OPENED * width) narrow = halfway;
      else open = halfway;
    }
    return along(middle, (narrow + open) / 2, this.tangent);
  }

  private goesOnFor(distance: number): boolean {
    const spans = [this.spanAt(-distance), this.spanAt(distance)];
    return spans.every((span) => span && widthOf(span) <= OPENED * this.gap.width);
  }

  /** Whether it opens again, or is a dead end that may be squeezed, before it has become long. The steps have a signed length. */
  private isPassed(step: number): boolean {
    for (let steps = 1; steps <= LONG; steps *= 2) {
      const span = this.spanAt(steps * step);
      // Beyond a plane of symmetry lies the image of the mouth.
      if (!span) return this.gap.mayClose || this.walls.isMirrored(along(this.gap.middle, steps * step, this.tangent));
      if (widthOf(span) > OPENED * this.gap.width) return true;
    }
    return false;
  }

  private narrowsUntilShut(step: number): boolean {
    for (let steps = 1, { width } = this.gap; steps <= LONG; steps += Math.ceil(steps / 4)) {
      const span = this.spanAt(steps * step);
      if (!span) return true;
      if (widthOf(span) >= width) return false;
      width = widthOf(span);
    }
    return false;
  }
}
