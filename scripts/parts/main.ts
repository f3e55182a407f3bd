// Writes the surfaces in jobs/parts: npx tsx scripts/parts/main.ts
import { writeFileSync } from 'node:fs';
import { binaryStl } from './formats.js';
import { fork } from './fork.js';
import { gear } from './gear.js';
import { wing } from './wing.js';

for (const [name, surface] of Object.entries({ fork: fork(), gear: gear(), wing: wing() })) {
  writeFileSync(new URL(`../../jobs/parts/${name}.stl`, import.meta.url), binaryStl(surface, `cutslab ${name}`));
}
