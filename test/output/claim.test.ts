import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FolderClaim } from '../../src/output/claim.js';
import { scratchFolder } from '../case/scratch.js';

/** Makes the lock look like that of another process. */
function disguise(folder, changes) {
  const holder = JSON.parse(readFileSync(join(folder, '.lock'), 'utf8'));
  writeFileSync(join(folder, '.lock'), JSON.stringify({ ...holder, process: { ...holder.process, ...changes } }));
}

describe("a folder's lock", () => {
  it('holds through a symbolic link, until it is released', async () => {
    const [folder, link] = [scratchFolder(), join(scratchFolder(), 'link')];
    symlinkSync(folder, link);
    const claim = await FolderClaim.take(folder);
    await expect(FolderClaim.take(link)).rejects.toThrow(`Another run is writing to ${link} (process ${process.pid} `);
    claim.release();
    (await FolderClaim.take(link)).release();
    expect(readdirSync(folder)).toEqual([]);
  });

  it('holds against another host', async () => {
    const folder = scratchFolder();
    const claim = await FolderClaim.take(folder);
    disguise(folder, { machine: 'another' });
    await expect(FolderClaim.take(folder)).rejects.toThrow('Another run is writing');
    claim.release();
  });

  it('does not hold a copy of the folder', async () => {
    const [folder, copy] = [scratchFolder(), scratchFolder()];
    const claim = await FolderClaim.take(folder);
    cpSync(folder, copy, { recursive: true });
    (await FolderClaim.take(copy)).release();
    expect(claim.isKept).toBe(true);
    claim.release();
  });

  it.each([
    ['whose process id has been given away', { started: '1' }],
    ['on another host that no longer touches it', { machine: 'another' }],
  ])('is taken over from a run %s, which then writes no more', async (_, changes) => {
    const folder = scratchFolder();
    const first = await FolderClaim.take(folder);
    disguise(folder, changes);
    const lock = readFileSync(join(folder, '.lock'));
    first.release();
    writeFileSync(join(folder, '.lock'), lock);
    const second = await FolderClaim.take(folder);
    expect(() => first.verify()).toThrow('taken over by another run');
    first.release();
    expect(second.isKept).toBe(true);
    rmSync(join(folder, '.lock'));
    expect(second.isKept).toBe(false);
    second.release();
  });

  it('leaves no folder that was made for it alone', async () => {
    const root = scratchFolder();
    (await FolderClaim.take(join(root, 'a/b'))).release();
    expect([existsSync(root), readdirSync(root)]).toEqual([true, []]);
  });
});
