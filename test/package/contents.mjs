import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { test } from 'node:test';

const ROOT = 'node_modules/docgate';
const IMPORT = /(?:^(?:import|export|\})[^\n"']* from |^import |\bimport\()["']((?:@[\w.-]+\/)?\w[\w.:-]*)[/"']/gm;

const read = (path) => readFileSync(`${ROOT}/${path}`, 'utf8');
const files = readdirSync(ROOT, { recursive: true }).filter((path) => !path.startsWith('node_modules'));
const code = files
  .filter((path) => /^dist\/(?!console\/).*\.[jt]s$/.test(path))
  .map(read)
  .join('\n');
const imported = new Set([...code.matchAll(IMPORT)].map(([, name]) => name));
const dependencies = Object.keys(JSON.parse(read('package.json')).dependencies);

test('the package holds nothing left over', () => {
  assert.deepEqual(
    files.filter((path) => /left-over|__pycache__/.test(path)),
    [],
  );
});

test('it declares every package that it imports', () => {
  assert.ok(imported.has('sharp'));
  assert.deepEqual(
    [...imported].filter((name) => !isBuiltin(name) && !dependencies.includes(name)),
    [],
  );
});

test('it loads every package that it depends on', () => {
  // The name of a font's package is put together from its family.
  const names = dependencies.map((name) => name.replace(/^(@expo-google-fonts)\/.*/, '$1'));
  // Fonts and WebAssembly are found by path.
  const loads = (name) =>
    imported.has(name) || new RegExp(`(\`|(resolve|(url|href)\\))\\(["'])${name}["'/]`).test(code);
  const inConsole = (name) => `\n${read('dist/THIRD-PARTY-LICENSES.txt')}`.includes(`\n${name} `);
  assert.deepEqual(
    names.filter((name) => !loads(name) && !inConsole(name)),
    [],
  );
});

test('no installed or bundled package is under the GPL or AGPL', () => {
  assert.doesNotMatch(read('dist/THIRD-PARTY-LICENSES.txt'), /^\S+ \d\S* \(.*\bA?GPL.*\)$/m);
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  assert.deepEqual(
    Object.keys(packages).filter((path) => /\bA?GPL/.test(packages[path].license)),
    [],
  );
});
