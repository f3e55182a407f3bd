/** The largest input that is accepted. Each limit lies well above real use, and docs/case.md states them. */
export const LIMITS = {
  /** Bytes of a case file. */
  caseBytes: 1 << 20,
  parameters: 1000,
  /** Characters of one formula. */
  formulaLength: 20_000,
  /** Operations nested in one formula, those of its parameters included. Second derivatives must fit on the stack. */
  formulaDepth: 256,
  /** Bytes of a table's file. */
  tableBytes: 1 << 26,
  bodies: 1000,
  /** Of one body, by each way of naming them. */
  patches: 200,
  /** Turns in one motion. */
  turns: 16,
  /** Cells of the base grid, along one axis and in all. */
  cellsPerAxis: 16_384,
  cells: 1 << 30,
  /** How often a cell may be halved. */
  levels: 12,
  steps: 10_000_000,
  /** Planes of a report. */
  slices: 12,
  /** Points of one line, and tracers. */
  samples: 100_000,
  averagePoints: 2_000_000,
} as const;
