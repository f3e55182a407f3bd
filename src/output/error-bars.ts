import { rounded } from '../support/wording.js';
import type { AccuracyReport } from './summary.js';

const MOST_SHOWN = 8;

export const percent = (share: number): string => `${rounded(100 * share, 2)}%`;

/** A value to the digits that its error leaves, and that error. */
export function withErrorBar(value: number, error: number): string {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error)) + 2;
  const shown = digits < 1 ? 0 : rounded(value, Math.min(digits || 1, 10));
  return `${shown} ± ${rounded(error, 2)}`;
}

/** One line with the main columns and their error bars. */
export function describeAccuracy({ met, tolerance, errors, values, oscillation }: AccuracyReport): string {
  const names = Object.keys(errors).filter((name) => Number.isFinite(values[name]));
  const figures = names.slice(0, MOST_SHOWN).map((name) => {
    const value = withErrorBar(values[name], errors[name]);
    if (!oscillation) return `${name} = ${value}`;
    return `${name} = ${value} with the amplitude ${withErrorBar(oscillation.amplitudes[name], errors[name])}`;
  });
  if (names.length > MOST_SHOWN) figures.push(`and ${names.length - MOST_SHOWN} more in summary.json`);
  const verdict = `${met ? 'Within' : 'Not within'} ${percent(tolerance)}`;
  if (!oscillation) return `${verdict}: ${figures.join(', ')}.`;
  const frequency = withErrorBar(oscillation.frequency, oscillation.frequencyError);
  return `${verdict} in mean, amplitude and frequency, since no mesh fixes this flow's phase: ${figures.join(', ')}, at the frequency ${frequency}.`;
}
