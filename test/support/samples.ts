import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './command.ts';

const path = join(ROOT, 'examples/claim.eml');

/** The shipped sample: a page of text, then the attached window.png. */
export const CLAIM = { name: 'claim.eml', path, content: readFileSync(path) };
