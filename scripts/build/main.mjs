// The build. It makes every file anew, writes those that differ, and removes the rest, so dist/ is never stale.
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { bundleConsole } from './console.mjs';
import { licencesOf } from './licences.mjs';
import { compileModules } from './modules.mjs';
import { parseShippedYaml } from './shipped-yaml.mjs';

async function write({ path, contents }) {
  if ((await readFile(path).catch(() => undefined))?.equals(contents)) return;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, contents);
}

/** Those are written by `npm run build:types`, which is too slow for every build. */
function isTypesOfSource(path) {
  return path.endsWith('.d.ts') && existsSync(join('src', relative('dist', path).replace(/\.d\.ts$/, '.ts')));
}

async function removeAllBut(files) {
  const wanted = new Set(files.map(({ path }) => resolve(path)));
  for (const entry of await readdir('dist', { recursive: true, withFileTypes: true })) {
    const path = resolve(entry.parentPath, entry.name);
    if (entry.isFile() && !wanted.has(path) && !isTypesOfSource(path)) await rm(path);
  }
}

const [browser, modules] = await Promise.all([bundleConsole(), compileModules()]);
const licences = await licencesOf(Object.keys(browser.metafile.inputs));
const files = [
  ...modules,
  ...browser.outputFiles,
  await parseShippedYaml(),
  { path: 'dist/THIRD-PARTY-LICENSES.txt', contents: Buffer.from(licences) },
];
for (const file of files) await write(file);
await removeAllBut(files);
