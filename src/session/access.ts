import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Case } from '../case/case.js';
import { locateSurface } from '../case/locate.js';
import { onFile, remove, writeWhole } from '../output/files.js';
import type { Communicator } from '../parallel/communicator.js';
import { range } from '../support/arrays.js';

type Body = Case['bodies'][number];

const filesOf = ({ file, files = {}, motion }: Body): string[] => [
  ...(file ? [file] : []),
  ...Object.values(files),
  ...(motion?.frames?.files ?? []),
];

function withCopies(body: Body, copies: ReadonlyMap<string, string>): Body {
  const { file, motion } = body;
  const frames = motion?.frames && { ...motion.frames, files: motion.frames.files.map((name) => copies.get(name)!) };
  const files =
    body.files && Object.fromEntries(Object.entries(body.files).map(([patch, name]) => [patch, copies.get(name)!]));
  return { ...body, file: file && copies.get(file), files, motion: frames ? { ...motion, frames } : motion };
}

/** How the ranks get at the files of a run: each by itself if they share them, and otherwise through rank 0. */
export class FileAccess {
  constructor(
    private readonly comm: Communicator,
    private readonly shared: boolean,
  ) {}

  /** Calls `load` with a case whose surface files this rank can read. */
  async withSurfaces<T>(theCase: Case, load: (theCase: Case) => Promise<T>): Promise<T> {
    const { comm } = this;
    if (this.shared) return load(theCase);
    if (comm.rank === 0) {
      // Loading comes first, so that a complaint names the user's file and not a copy.
      const loaded = await load(theCase);
      const files = theCase.bodies.flatMap((body, index) =>
        filesOf(body).map((file) => {
          const path = locateSurface(theCase.source, index, file);
          return [file, { name: basename(path), bytes: onFile('read', path, () => readFileSync(path)) }];
        }),
      );
      await comm.broadcast(files);
      return loaded;
    }
    const files = await comm.broadcast<[string, { name: string; bytes: Uint8Array }][]>([]);
    const scratch = onFile('write', tmpdir(), () => mkdtempSync(join(tmpdir(), 'cutslab-')));
    try {
      const copies = new Map<string, string>();
      for (const [index, [file, { name, bytes }]] of files.entries()) {
        copies.set(file, join(scratch, `${index}-${name}`));
        writeWhole(copies.get(file)!, [bytes]);
      }
      const bodies = theCase.bodies.map((body) => withCopies(body, copies));
      return await load({ ...theCase, bodies });
    } finally {
      remove(scratch);
    }
  }

  /** Has every rank's item written, and then gives rank 0 the results. It never holds more than one item of another. */
  async writeEach<Item, Result>(item: Item, write: (item: Item, rank: number) => Result): Promise<Result[]> {
    const { comm } = this;
    if (this.shared) return comm.collect(write(item, comm.rank));
    if (comm.rank > 0) {
      await comm.receive(0);
      comm.send(0, item);
      return [];
    }
    const results = [write(item, 0)];
    for (let rank = 1; rank < comm.size; rank++) {
      comm.send(rank, 'your turn');
      results.push(write(await comm.receive(rank), rank));
    }
    return results;
  }

  /** Deals out files to read, in rounds: in each, the index of this rank's file, if it has one. Their order is kept. */
  deal(files: number): (number | undefined)[] {
    const { rank, size } = this.comm;
    const readers = this.shared ? size : 1;
    const [first, end] = [rank, rank + 1].map((reader) => Math.min(files, Math.ceil((files * reader) / readers)));
    return range(Math.ceil(files / readers)).map((round) => (first + round < end ? first + round : undefined));
  }
}
