import { mkdtemp, rm, statfs, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { systemCode, toFailure, type Failure } from '../errors.ts';
import { UnfitWorkerError } from './unfit-worker-error.ts';

// With less, not even the smallest job can count on room.
const LEAST_ROOM = 2 ** 20;

/** As `toFailure`, for a converter, which writes only to its temporary folder. */
export function converterFailure(error: unknown): Failure {
  if (!['ENOSPC', 'EDQUOT'].includes(systemCode(error) ?? '')) return toFailure(error);
  const message = "The disk of the worker's temporary folder is full. Send less at once, or give TMPDIR more room.";
  return { code: 'INTERNAL', message };
}

async function isTemporaryDiskFull(): Promise<boolean> {
  const disk = await statfs(tmpdir()).catch(() => undefined);
  // Some file systems have no size to tell.
  return disk !== undefined && disk.blocks > 0 && disk.bavail * disk.bsize < LEAST_ROOM;
}

/** Throws an `UnfitWorkerError` if no job at all could work in the temporary folder. */
export async function checkTemporaryFolder(): Promise<void> {
  if (await isTemporaryDiskFull()) throw new UnfitWorkerError('The disk of the temporary folder (TMPDIR) is full.');
  try {
    const folder = await mkdtemp(join(tmpdir(), 'docgate-'));
    await writeFile(join(folder, 'trial'), 'trial').finally(() => rm(folder, { recursive: true, force: true }));
  } catch (cause) {
    throw new UnfitWorkerError('The temporary folder (TMPDIR) cannot be written.', { cause });
  }
}
