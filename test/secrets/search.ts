import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from '../support/cluster.ts';
import { ROOT, run } from '../support/command.ts';
import { lockedPdf, textPdf } from '../support/documents.ts';
import { inline } from '../support/rest.ts';

/** A template with a password of its own. */
export const LOCKING_TEMPLATE = `name: Locking
description: Locks the result.
steps:
  - step: render
  - step: encrypt
    with:
      password: hush-template
`;

// In a process of its own: the driver lets go of the file only when that ends.
const QUERY = `const [, driver, file, sql] = process.argv;
console.log(JSON.stringify(new (require(driver))(file, { timeout: 5000 }).prepare(sql).pluck().all()))`;

function bytesOf(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    // It has been removed meanwhile.
    return '';
  }
}

/** Every byte of every file in the folder. */
export function allBytes(folder: string): string {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map((file) => bytesOf(join(file.parentPath, file.name))).join('\n');
}

export async function dumpOf({ url }: Database): Promise<string> {
  const { code, stdout, stderr } = await run('pg_dump', [url]);
  if (code !== 0) throw new Error(stderr);
  return stdout;
}

/** Every marker begins with "hush-". */
export function markersIn(text: string): string[] {
  return [...new Set(text.match(/hush-[a-z]+/g))].sort();
}

/** The first column of each row. */
export async function querySqlite(dataDir: string, sql: string): Promise<unknown[]> {
  const args = ['-e', QUERY, join(ROOT, 'node_modules/libsql'), join(dataDir, 'docgate.db'), sql];
  const { code, stdout, stderr } = await run(process.execPath, args);
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout) as unknown[];
}

export function putTemplate(url: string, id: string, body: string, headers = {}): Promise<Response> {
  const init = { method: 'PUT', body, headers: { ...headers, 'content-type': 'application/yaml' } };
  return fetch(`${url}/v1/templates/${id}`, init);
}

/** A request with every kind of secret that a job can have. */
export async function secretRequest(receiverUrl: string) {
  return {
    inputs: [inline({ name: 'locked.pdf', content: lockedPdf(await textPdf('Payslip'), 'hush-password') })],
    parameters: { password: 'hush-password' },
    callback: {
      url: `${receiverUrl.replace('//', '//user:hush-user@')}/done?token=hush-query`,
      headers: { 'X-Token': 'hush-header' },
    },
  };
}
