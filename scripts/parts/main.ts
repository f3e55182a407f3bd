// Writes the surfaces in jobs/parts: npx tsx scripts/parts/main.ts
import { writeFileSync } from 'node:fs';
import { binaryStl } from './formats.js';
import { fork } from './fork.js';
import { gear } from './gear.js';
import { impeller } from './impeller.js';
import { pumpCasing, pumpGear } from './pump.js';
import { wing } from './wing.js';

const parts = {
  fork: fork(),
  gear: gear(),
  impeller: impeller(),
  'pump-casing': pumpCasing(),
  'pump-gear': pumpGear(),
  wing: wing(),
};
for (const [name, surface] of Object.entries(parts)) {
  writeFileSync(new URL(`../../jobs/parts/${name}.stl`, import.meta.url), binaryStl(surface, `cutslab ${name}`));
}
