#!/usr/bin/env node
// The package's executable. It runs the bundles of main.ts with the bytecode that the build has kept for them, since
// compiling would take a good part of a short run, on every rank. Another Node goes without it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const requirePackage = createRequire(import.meta.url);
/** The ranks that a run starts need less bytecode. */
const kind = process.argv[2] === 'rank' ? 'rank' : 'main';

/** Per bundle, the modules that the other one imports. See scripts/build/bundle.js. */
const offers: Record<string, Record<string, () => unknown>> = {};

function runBundle(name: string): (typeof offers)[string] {
  const filename = beside(`${name}.js`);
  const bytecode = beside(`${name}-${kind}-${process.version}-${process.platform}-${process.arch}.v8`);
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  if (process.env.CUTSLAB_KEEP_BYTECODE) process.on('exit', () => writeFileSync(bytecode, script.createCachedData()));
  script.runInThisContext()(requireAny, import.meta.url, (offers[name] = {}));
  return offers[name];
}

function requireAny(specifier: string): unknown {
  const [, bundle, module] = /^(front|back):(.*)/.exec(specifier) ?? [];
  return bundle ? (offers[bundle] ?? runBundle(bundle))[module]() : requirePackage(specifier);
}

requireAny('front:src/cli/main.ts');
