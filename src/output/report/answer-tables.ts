import { withErrorBar } from '../error-bars.js';
import type { Answer } from './answers.js';
import { figureTable, paragraph } from './markup.js';
import { formatNumber } from './model.js';

const MOST_TABLES = 12;
const DIGITS = 4;

const figure = (value: number, error?: number): string =>
  error ? withErrorBar(value, error) : formatNumber(value, DIGITS);

function tableOf(owner: string, answers: readonly Answer[], isSteady: boolean): string {
  const swings = answers.some(({ oscillation }) => oscillation);
  const headings = swings ? ['mean', 'amplitude', 'frequency'] : [isSteady ? 'value' : 'last value'];
  const rows = answers.map(({ name, value, oscillation, hasSettled, error, frequencyError }) => {
    const ofSwing = oscillation
      ? [
          figure(oscillation.amplitude, error),
          oscillation.frequency ? figure(oscillation.frequency, frequencyError) : 'irregular',
        ]
      : ['', ''];
    const shown = figure(value, error) + (swings && !oscillation && !hasSettled ? ' (last)' : '');
    return [name, shown, ...(swings ? ofSwing : []), ...(isSteady ? [] : [hasSettled ? 'yes' : 'no'])];
  });
  return figureTable([owner || 'domain', ...headings, ...(isSteady ? [] : ['settled'])], rows);
}

/** A small table for each body and port. */
export function answerTables(answers: readonly [string, Answer[]][], isSteady: boolean): string {
  const tables = answers.slice(0, MOST_TABLES).map(([owner, own]) => tableOf(owner, own, isSteady));
  const left = answers.length - tables.length;
  const more = left > 0 ? paragraph('note', `The last values below have ${left} more.`) : '';
  return `<div id="answers">${tables.join('\n')}</div>${more}`;
}
