import { formatNumber, type Scale } from '../model.js';
import { make } from './dom.js';

function colorBar({ low, high, clipped, colors }: Scale): HTMLElement[] {
  const ramp = make('span', { className: 'ramp' });
  ramp.style.background = `linear-gradient(to right, ${colors.slice(1).map((color) => `rgb(${color})`)})`;
  // Enough digits to tell the ends apart, as of a small change in a high pressure.
  const digits = 3 + Math.max(0, Math.min(9, Math.floor(Math.log10(Math.abs(high) / (high - low))) || 0));
  const end = (sign: string, value: number): HTMLElement =>
    make('span', {}, (clipped ? sign : '') + formatNumber(value, high > low ? digits : 3));
  return [end('≤ ', low), ramp, end('≥ ', high)];
}

/** A menu of quantities, with the color bar of the chosen one. */
export function quantityChoice(
  scales: readonly Scale[],
  onChange: () => void,
): { element: HTMLElement; menu: HTMLSelectElement } {
  const menu = make('select', { ariaLabel: 'quantity' }, ...scales.map(({ name }) => new Option(name)));
  const bar = make('span', { className: 'bar' }, ...colorBar(scales[0]));
  menu.onchange = () => {
    bar.replaceChildren(...colorBar(scales[menu.selectedIndex]));
    onChange();
  };
  return { element: make('span', { className: 'choice' }, menu, bar), menu };
}

export function tickBox(
  label: string,
  checked: boolean,
  onChange: () => void,
): { element: HTMLElement; box: HTMLInputElement } {
  const box = make('input', { type: 'checkbox', checked, oninput: onChange });
  return { element: make('label', {}, box, label), box };
}
