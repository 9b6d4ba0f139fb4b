import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { packageFile } from '../../src/package-files.ts';

/** docs/dependencies.md says which of its insides we use. */
const INSIDES_USED = ['7z-wasm', '@embedpdf/pdfium', '@fastify/busboy', '@zone-eu/mailsplit', 'pdf-lib', 'sax', 'soap'];
const EXACT_VERSION = /^(npm:.+@)?\d+\.\d+\.\d+$/;
const IMPORT = /(?:^(?:import|export|\})[^\n"']* from |^import |\bimport\()"((?:@[\w.-]+\/)?\w[\w.:-]*)[/"]/gm;

const read = (path: string) => readFileSync(packageFile(path), 'utf8');
const { dependencies } = JSON.parse(read('package.json'));
const { packages: locked } = JSON.parse(read('package-lock.json'));

const filesIn = (folder: string, suffix: string) =>
  readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith(suffix) && !path.endsWith('.d.ts') && !path.startsWith('console/'))
    .sort();
const modules = filesIn('dist', '.js');
const inConsole = [...read('dist/THIRD-PARTY-LICENSES.txt').matchAll(/^(\S+) (\d+\.\d+\.\d+) \(.*\)$/gm)].map(
  ([, name, version]) => ({ name, version }),
);

test('every package that the built code imports is a dependency', () => {
  const imported = new Set(
    modules.flatMap((path) => [...read(`dist/${path}`).matchAll(IMPORT)].map(([, name]) => name)),
  );
  expect(imported).toContain('express');
  expect([...imported].filter((name) => !isBuiltin(name) && !(name in dependencies))).toEqual([]);
});

test('the build holds one module for each source file, and no copy of a package', () => {
  const compiled = modules.filter((path) => !/^(required|joined)\//.test(path));
  expect(compiled).toEqual(filesIn('src', '.ts').map((path) => path.replace(/\.ts$/, '.js')));
  // A bundler names each file that it copies in such a comment.
  expect(modules.filter((path) => /^\/\/ .*node_modules\//m.test(read(`dist/${path}`)))).toEqual([]);
});

test('the gateway and the converter load their readers from node_modules', () => {
  const program = `
    import { createRequire } from 'node:module';
    await import('./dist/cli/serve.js');
    await import('./dist/convert/pdf/file/read.js');
    console.log(Object.keys(createRequire(import.meta.url).cache).join());`;
  const options = { cwd: packageFile('.'), encoding: 'utf8' } as const;
  const loaded = execFileSync(process.execPath, ['--input-type=module', '--eval', program], options);
  const readers = ['express', '@fastify/busboy', 'pdf-lib', 'sax'];
  expect(readers.filter((name) => !loaded.includes(`/node_modules/${name}/`))).toEqual([]);
});

test.each(INSIDES_USED)('%s is pinned', (name) => {
  expect(dependencies[name]).toMatch(EXACT_VERSION);
});

test('an audit of the dependencies sees what the console bundles, in the same version', () => {
  expect(inConsole.map(({ name }) => name)).toContain('preact');
  // It reads untrusted files, so the installed copy is served.
  expect(inConsole.map(({ name }) => name)).not.toContain('pdfjs-dist');
  for (const { name, version } of inConsole) {
    const { version: installed, dev = false } = locked[`node_modules/${name}`];
    expect({ name, version, dev }).toEqual({ name, version: installed, dev: false });
    if (name in dependencies) expect(dependencies[name]).toBe(version);
  }
});
