import { execFile } from 'node:child_process';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { DocgateError } from '../../errors.ts';
import { findOnPath } from './programs.ts';

// Looks for the module without loading it, which would take ten times as long.
const HAS_UNO = 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("uno"))';

/** The Python that has `uno`: LibreOffice's own, or the system's, which need not be the first on the PATH. */
export async function findUnoPython(programFile: string): Promise<string> {
  for (const python of [join(dirname(programFile), 'python'), '/usr/bin/python3', findOnPath(['python3'])]) {
    if (!python) continue;
    try {
      await promisify(execFile)(python, ['-c', HAS_UNO], { cwd: '/', env: { PATH: process.env.PATH } });
      return python;
    } catch {
      continue;
    }
  }
  throw new DocgateError('ENGINE_MISSING', 'No Python can drive LibreOffice. Run "apt-get install python3-uno".');
}
