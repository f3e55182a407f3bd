import { duct } from './duct.js';
import type { Part, Starter } from './starter.js';
import { stirrer } from './stirrer.js';
import { stream } from './stream.js';

/** By the value of `init --as`. */
export const STARTERS = { stream, stirrer, duct } satisfies Record<string, (part: Part) => Promise<Starter>>;

export type Use = keyof typeof STARTERS;
