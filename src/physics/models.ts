import { flowModel } from './flow/model.js';
import { heatModel } from './heat/model.js';
import type { Model } from './model.js';

/** Every equation that a case can name. */
export const MODELS = [heatModel, flowModel] as const;

type DataOf<Some> = Some extends Model<infer Data> ? Data : never;

/** The section `physics` of a case. */
export type PhysicsData = DataOf<(typeof MODELS)[number]>;

export function modelOf({ type }: PhysicsData): Model<PhysicsData> {
  const models: readonly Model<PhysicsData>[] = MODELS;
  return models.find(({ types }) => types.includes(type))!;
}
