// Turns the source files into the modules of dist/. Each has a file there, and its code is there once: in that file,
// or in one of dist/joined/, whose exports it then passes on. Every package loads from node_modules.
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';
import { bridges, bridgePath } from './bridges.mjs';
import { groupsOf } from './groups.mjs';

const COMMAND = 'dist/cli/main.js';
const OPTIONS = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  write: false,
};

const builtPath = (source) => join('dist', relative('src', source)).replace(/\.ts$/, '.js');
const specifier = (path, importer) => `./${relative(dirname(importer), path)}`.replace(/^\.\/\.\./, '..');
const sourceOf = (path, folder) => relative('.', resolve(folder, path));

async function findSources() {
  const names = await readdir('src', { recursive: true });
  const sources = names.filter((name) => /(?<!\.d)\.ts$/.test(name) && !name.startsWith('console/'));
  return sources.map((name) => join('src', name)).sort();
}

/** What each source file exports, and which others it imports: at once, or later with `import()`. */
async function survey(sources) {
  const { metafile } = await build({
    ...OPTIONS,
    entryPoints: sources,
    external: ['*'],
    outdir: 'dist',
    metafile: true,
  });
  const modules = new Map();
  for (const { entryPoint, exports, imports } of Object.values(metafile.outputs)) {
    const own = imports.filter(({ path }) => path.startsWith('.'));
    const ofKind = (kind) =>
      own.filter((one) => one.kind === kind).map(({ path }) => sourceOf(path, dirname(entryPoint)));
    modules.set(entryPoint, { exports, imports: ofKind('import-statement'), importsLater: ofKind('dynamic-import') });
  }
  return modules;
}

/** The file that holds a module's code, and each of its exports with the name that it has there. */
function placesOf(modules, groups) {
  const places = new Map();
  for (const group of groups) {
    const isJoined = group.length > 1;
    const name = relative('src', group[0]).replace(/\.ts$/, '.js').replaceAll('/', '.');
    const file = isJoined ? join('dist/joined', name) : builtPath(group[0]);
    for (const [index, source] of group.entries()) {
      const names = modules.get(source).exports.map((own) => ({ own, there: isJoined ? `${own}$${index}` : own }));
      places.set(source, { file, names });
    }
  }
  return places;
}

/** The text of a module that passes on the exports at `place`. */
function passOn({ file, names }, importer) {
  const list = names.map(({ own, there }) => `${there} as ${own}`).join(', ');
  return `export { ${list} } from "${specifier(file, importer)}";\n`;
}

/** Keeps all that is not of this file outside it, and points the imports to where that is. */
function linker(file, places) {
  const outside = (path) => ({ path: specifier(path, file), external: true });
  const link = ({ path, kind, namespace, resolveDir }) => {
    if (namespace === 'elsewhere') return { path, external: true };
    if (!path.startsWith('.')) return bridgePath(path) ? outside(bridgePath(path)) : { path, external: true };
    const source = sourceOf(path, resolveDir);
    if (kind === 'dynamic-import') return outside(builtPath(source));
    return places.get(source).file === file ? { path: resolve(source) } : { path: source, namespace: 'elsewhere' };
  };
  const readSource = async ({ path }) => {
    const ownUrl = `new URL("${specifier(builtPath(path), file)}", import.meta.url).href`;
    const text = await readFile(path, 'utf8');
    return { contents: text.replaceAll('import.meta.url', ownUrl), loader: 'ts' };
  };
  return {
    name: 'linker',
    setup(plugin) {
      plugin.onResolve({ filter: /./ }, link);
      plugin.onLoad({ filter: /./, namespace: 'file' }, readSource);
      plugin.onLoad({ filter: /./, namespace: 'elsewhere' }, ({ path }) => ({
        contents: passOn(places.get(path), file),
      }));
    },
  };
}

async function compile(group, places) {
  const { file } = places.get(group[0]);
  const lines = group.map((source) => {
    const list = places.get(source).names.map(({ own, there }) => `${own} as ${there}`);
    return `export { ${list.join(', ')} } from "./${source}";`;
  });
  const stdin = { contents: lines.join('\n'), resolveDir: '.' };
  const { outputFiles } = await build({ ...OPTIONS, stdin, plugins: [linker(file, places)] });
  const texts = new Map(group.map((source) => [builtPath(source), passOn(places.get(source), builtPath(source))]));
  texts.set(file, outputFiles[0].text);
  if (texts.has(COMMAND)) texts.set(COMMAND, `#!/usr/bin/env node\n${texts.get(COMMAND)}`);
  return [...texts].map(([path, text]) => ({ path, contents: Buffer.from(text) }));
}

export async function compileModules() {
  const modules = await survey(await findSources());
  const groups = groupsOf(modules);
  const places = placesOf(modules, groups);
  const files = await Promise.all(groups.map((group) => compile(group, places)));
  return [...files.flat(), ...bridges()];
}
