// A converter names its results by path, and one that a document has taken over could name any file of the worker.
import {
  closeSync,
  constants,
  createReadStream,
  fstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
} from 'node:fs';
import { resolve } from 'node:path';
import { DocgateError } from '../errors.ts';

// Without the last flag, opening a named pipe would wait for ever.
const WARILY = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
const CHUNK = 1024 * 1024;

/** Where one job's files are, by paths that hold no links. */
export interface JobFiles {
  /** The converter writes here. */
  workDir: string;
  /** It only reads these. One that needs no conversion is a result as it is. */
  inputs: string[];
}

/** Asked of the open file, because the converter can change what a path leads to at any moment. */
function placeOf(fd: number, path: string): string {
  return process.platform === 'linux' ? readlinkSync(`/proc/self/fd/${fd}`) : realpathSync(path);
}

/** Opens a file that the converter names, if it is a plain file of this job. The caller closes it. */
function openJobFile(path: string, { workDir, inputs }: JobFiles): { fd: number; size: number } {
  const isInput = inputs.includes(path);
  let fd: number | undefined;
  try {
    if (!isInput && !resolve(path).startsWith(`${workDir}/`)) throw new Error('it is outside the folder');
    fd = openSync(path, WARILY);
    const found = fstatSync(fd);
    if (!found.isFile()) throw new Error('it is not a plain file');
    if (!isInput && found.nlink !== 1) throw new Error('it is a hard link');
    if (!isInput && !placeOf(fd, path).startsWith(`${workDir}/`)) throw new Error('a link leads out of the folder');
    return { fd, size: found.size };
  } catch (cause) {
    if (fd !== undefined) closeSync(fd);
    throw new DocgateError('INTERNAL', 'The converter named a result that is not a file of its job.', { cause });
  }
}

/** The content of such a file, or nothing if it has more than `most` bytes. */
export function readJobFile(path: string, job: JobFiles, most: number): Buffer | undefined {
  const { fd, size } = openJobFile(path, job);
  try {
    const content = Buffer.allocUnsafe(size > most ? 0 : size);
    return size > most ? undefined : content.subarray(0, readSync(fd, content, 0, size, 0));
  } finally {
    closeSync(fd);
  }
}

/** The content of such a file, piece by piece. */
export async function* streamJobFile(path: string, job: JobFiles): AsyncGenerator<Buffer> {
  const { fd, size } = openJobFile(path, job);
  yield* createReadStream('', { fd, start: 0, end: Math.max(0, size - 1), highWaterMark: CHUNK });
}
