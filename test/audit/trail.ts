import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from '../support/until.ts';

export type Line = Record<string, unknown>;

export interface Trail {
  folder: string;
  path: string;
  lines(): Line[];
  /** Waits for a line with these fields. */
  line(fields: Line): Promise<Line>;
  stop(): Promise<void>;
}

/** A place for an audit file, and the means to read it. */
export async function openTrail(): Promise<Trail> {
  const folder = await mkdtemp(join(tmpdir(), 'docgate-audit-'));
  const path = join(folder, 'audit.log');
  const lines = () => (readFileSync(path, 'utf8').match(/.*\n/g) ?? []).map((line) => JSON.parse(line) as Line);
  const has = (line: Line, fields: Line) => Object.entries(fields).every(([name, value]) => line[name] === value);
  return {
    folder,
    path,
    lines,
    line: (fields) => until(() => lines().find((line) => has(line, fields)), `a line with ${JSON.stringify(fields)}`),
    stop: () => rm(folder, { recursive: true, force: true }),
  };
}
