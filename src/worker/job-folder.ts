import { constants, rmSync } from 'node:fs';
import { copyFile, link } from 'node:fs/promises';
import { join } from 'node:path';
import { UnavailableError } from '../errors.ts';
import type { JobFiles } from '../sandbox/job-files.ts';
import type { FileStore } from '../store/files/file-store.ts';

/** The files of one job, as its converter sees them. A converter cannot reach the file store. */
export class JobFolder implements JobFiles {
  readonly inputs: string[] = [];

  /** The converter can read `inputsFolder` but not write to it, so a hard link there puts no stored file at risk. */
  constructor(
    readonly workDir: string,
    private readonly inputsFolder: string,
  ) {}

  /** Puts a stored file within the converter's reach, and gives its path. */
  async lend(files: Pick<FileStore, 'localPath'>, fileId: string): Promise<string> {
    const path = join(this.inputsFolder, fileId);
    if (this.inputs.includes(path)) return path;
    this.inputs.push(path);
    const stored = await files.localPath(fileId, this.inputsFolder);
    if (stored === path) return path;
    try {
      // No link can be made from another file system.
      await link(stored, path).catch(() => copyFile(stored, path, constants.COPYFILE_FICLONE));
    } catch (cause) {
      throw new UnavailableError("An input cannot be put into the worker's temporary folder.", { cause });
    }
    return path;
  }

  takeBackInputs(): void {
    for (const path of this.inputs) rmSync(path, { force: true });
  }
}
