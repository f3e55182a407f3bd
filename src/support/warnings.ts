/** Why a run's numbers are in doubt. docs/output.md explains each code. */
export interface Warning {
  readonly code: 'gap' | 'resolution' | 'step' | 'bounds' | 'accuracy';
  /** Gives the place, the time and what to change. */
  readonly message: string;
}

/** A run's warnings. Every rank gives the same ones. Only the first of each code is kept, since the rest repeat it. */
export class Warnings {
  readonly list: Warning[] = [];
  /** Hears of each as it is given. */
  listener?: (warning: Warning) => void;

  has(code: Warning['code']): boolean {
    return this.list.some((warning) => warning.code === code);
  }

  add(warning: Warning): void {
    if (this.has(warning.code)) return;
    this.list.push(warning);
    this.listener?.(warning);
  }
}

export const describeWarning = ({ code, message }: Warning): string => `Warning (${code}): ${message}`;
