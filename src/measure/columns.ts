// What the history's columns are, by their names.

/** By a column's ending: its kind, the power of length by which its unit differs from that kind's, and whether it is a load. */
const KINDS: readonly { ending: RegExp; kind: string; power?: number; isLoad?: boolean }[] = [
  // These are parts of a body's load.
  { ending: /(\/[^.]*|\.contact|\.lubrication)\.f[xyz]$/, kind: 'force' },
  { ending: /(\/[^.]*|\.contact|\.lubrication)\.m[xyz]$/, kind: 'force', power: 1 },
  { ending: /^momentum\.[xyz]$/, kind: 'momentum' },
  { ending: /\.f[xyz]$/, kind: 'force', isLoad: true },
  { ending: /\.m[xyz]$/, kind: 'force', power: 1, isLoad: true },
  { ending: /\.heat$/, kind: 'heat', isLoad: true },
  { ending: /\.flow$/, kind: 'flow', isLoad: true },
  // A free body's force is only its weight and its inertia.
  { ending: /\.v[xyz]$/, kind: 'speed', isLoad: true },
  { ending: /\.w[xyz]$/, kind: 'speed', power: -1, isLoad: true },
  { ending: /\.u[xyz]$/, kind: 'speed' },
  { ending: /\.[xyz]$/, kind: 'place' },
  { ending: /\.r[xyz]$/, kind: 'place', power: -1 },
  { ending: /\.(p|pressure)$/, kind: 'pressure' },
  { ending: /\.[uT]$/, kind: 'temperature' },
];
/** Judged as well where there is no other load, since flows that the case gives would say nothing of the mesh. */
const OF_THE_FIELDS = /^(energy|integral)$|\.(u|T|integral|pressure)$/;

export const kindOf = (column: string): (typeof KINDS)[number] | undefined =>
  KINDS.find(({ ending }) => ending.test(column));

/** The columns that a user looks at first. */
export function loadColumns(columns: readonly string[]): string[] {
  const loads = columns.filter((column) => kindOf(column)?.isLoad);
  const areAllFlows = loads.every((column) => kindOf(column)!.kind === 'flow');
  return areAllFlows ? [...loads, ...columns.filter((column) => OF_THE_FIELDS.test(column))] : loads;
}
