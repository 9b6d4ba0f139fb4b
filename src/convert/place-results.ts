import { randomUUID } from 'node:crypto';
import { mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { DocgateError, messageOf } from '../errors.ts';
import { streamJobFile, type JobFiles } from '../sandbox/job-files.ts';
import type { ResultFile } from './report.ts';

/** Copies beside the target and renames, so that nobody ever sees half a file. */
async function place(source: string, target: string, job: JobFiles): Promise<void> {
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) throw new Error('it is not a regular file');
  if (existing && job.inputs.includes(await realpath(target))) throw new Error('it is one of the inputs');
  await mkdir(dirname(target), { recursive: true });
  const partial = join(dirname(target), `.docgate-${randomUUID()}`);
  try {
    await writeFile(partial, streamJobFile(source, job));
    await rename(partial, target);
  } finally {
    await rm(partial, { force: true });
  }
}

/** Names come from documents, so an extra result starts with the first one's: it cannot replace just any file. */
function beside(output: string, name: string): string {
  return resolve(dirname(output), `${basename(output, extname(output))}-${name}`);
}

/** Puts the results at `output`, a file or a folder, and answers with their new paths. */
export async function placeResults(results: ResultFile[], output: string, job: JobFiles): Promise<ResultFile[]> {
  const existing = await stat(output).catch(() => undefined);
  const namesFirst = extname(output) !== '' && extname(output).toLowerCase() === extname(results[0]?.name ?? '');
  const isFolder = (results.length > 1 && !namesFirst) || output.endsWith('/') || existing?.isDirectory();
  const placed: ResultFile[] = [];
  for (const result of results) {
    if (result.name !== basename(result.name)) {
      throw new DocgateError('INTERNAL', 'The converter gave a result a name that is a path.');
    }
    const asFile = placed.length === 0 ? resolve(output) : beside(output, result.name);
    const path = isFolder ? resolve(output, result.name) : asFile;
    await place(result.path, path, job).catch((cause: unknown) => {
      const message = `Cannot write ${path}: ${messageOf(cause)}. Choose another output.`;
      throw new DocgateError('INVALID_REQUEST', message, { cause });
    });
    placed.push({ ...result, name: basename(path), path });
  }
  return placed;
}
