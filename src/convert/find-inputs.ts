import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { DocgateError, messageOf } from '../errors.ts';

export interface Input {
  name: string;
  path: string;
}

function findInput(path: string): Input {
  try {
    accessSync(path, constants.R_OK);
    if (!statSync(path).isFile()) throw new Error('it is not a file');
    return { name: basename(path), path: realpathSync.native(path) };
  } catch (cause) {
    throw new DocgateError('INVALID_REQUEST', `Cannot read ${path}: ${messageOf(cause)}.`, { cause });
  }
}

export function findInputs(files: string[]): Input[] {
  if (files.length === 0) throw new DocgateError('INVALID_REQUEST', 'Give at least one file to convert.');
  return files.map(findInput);
}
