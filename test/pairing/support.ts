import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, readdir, rename, rm, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { docgate, type Env } from '../support/command.ts';

export const IDENTITY = 'docgate-identity';

export async function createFolder() {
  const path = await mkdtemp(join(tmpdir(), 'docgate-pair-'));
  return { path, stop: () => rm(path, { recursive: true, force: true }) };
}

export async function contentsOf(folder: string): Promise<string[]> {
  return (await readdir(folder, { recursive: true })).sort();
}

export function pathOf(filesDir: string, fileId: string): string {
  return join(filesDir, fileId.slice(-2), fileId);
}

export async function addOrphans(filesDir: string, count: number, written = new Date(0)): Promise<string[]> {
  const ids = Array.from({ length: count }, () => randomUUID());
  for (const id of ids) {
    await writeFile(pathOf(filesDir, id), 'No record names this');
    await utimes(pathOf(filesDir, id), written, written);
  }
  return ids;
}

/** Leaves an empty mount point, with the folders that release 0.1.0 made there. Gives the function that mounts again. */
export async function unmount(path: string): Promise<() => Promise<void>> {
  await rename(path, `${path}.volume`);
  for (const entry of await readdir(`${path}.volume`)) {
    if (entry !== IDENTITY) await mkdir(join(path, entry), { recursive: true });
  }
  return async () => {
    await rm(path, { recursive: true });
    await rename(`${path}.volume`, path);
  };
}

/** Runs a command that must refuse, and gives what it said. */
export async function refusal(command: string, env: Env): Promise<string> {
  const { code, stdout, stderr } = await docgate(command.split(' '), { DOCGATE_PORT: '0', ...env });
  expect(stdout + stderr).toMatch(/do not belong together.*Nothing was changed.*docgate doctor --pair/);
  expect(code).toBe(1);
  return stdout + stderr;
}
