import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'yaml';

const FOLDERS = ['templates', 'collection-types'];

/** Each built-in YAML text with its data as JSON, for src/convert/templates/shipped-yaml.ts. */
export async function parseShippedYaml() {
  const entries = [];
  for (const folder of FOLDERS) {
    const names = (await readdir(folder)).filter((name) => name.endsWith('.yaml'));
    for (const name of names.sort()) {
      const text = await readFile(join(folder, name), 'utf8');
      entries.push([text, JSON.stringify(parse(text, { merge: true }))]);
    }
  }
  return { path: 'dist/shipped-yaml.json', contents: Buffer.from(JSON.stringify(entries)) };
}
