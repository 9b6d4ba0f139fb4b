import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { systemCode } from '../errors.ts';

const WHOLLY = { recursive: true, force: true, maxRetries: 3 };

function empty(folder: string): void {
  for (const name of readdirSync(folder)) rmSync(join(folder, name), WHOLLY);
}

/**
 * Gives each job an empty folder. Removing a folder costs as much as converting a small file, so the last one is used
 * again, under a new name: libraries cache by path, and must not take one job's file for another's.
 */
export class WorkFolders {
  #emptied: string | undefined;

  open(workDir: string): void {
    const emptied = this.#emptied;
    this.#emptied = undefined;
    try {
      if (emptied) {
        renameSync(emptied, workDir);
        // What a failed job had under way may have written there since. Under the new name it cannot.
        return empty(workDir);
      }
    } catch (error) {
      // Something that tidies the temporary folder may have taken it.
      if (systemCode(error) !== 'ENOENT') throw error;
    }
    mkdirSync(workDir, { recursive: true, mode: 0o700 });
  }

  clear(workDir: string): void {
    try {
      empty(workDir);
      this.#emptied = workDir;
    } catch {
      rmSync(workDir, WHOLLY);
    }
  }
}
