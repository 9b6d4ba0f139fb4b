// Turns each source file into one module of dist/. Nothing is bundled, so the programs, the library and the tests
// run the same files, and every package loads from node_modules.
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { transform } from 'esbuild';

// These come as hundreds of small files in two forms, and Node loads the CommonJS form in about half the time.
const REQUIRED = ['kysely', 'pdf-lib'];
const IMPORT = /(\bfrom |\bimport[ (]\s*)"([^"]+)"/g;

const bridgePath = (name) => `dist/required/${name}.js`;

/** A module that requires the installed package, and passes its exports on. */
function bridge(name) {
  const exported = Object.keys(createRequire(import.meta.url)(name)).filter((key) => key !== 'default');
  const lines = [
    'import { createRequire } from "node:module";',
    `export const { ${exported.join(', ')} } = createRequire(import.meta.url)("${name}");`,
  ];
  return { path: bridgePath(name), contents: Buffer.from(`${lines.join('\n')}\n`) };
}

function builtSpecifier(specifier, importer) {
  if (REQUIRED.includes(specifier)) return `./${relative(dirname(importer), bridgePath(specifier))}`;
  return specifier.startsWith('.') ? specifier.replace(/\.ts$/, '.js') : specifier;
}

async function compile(name) {
  const source = join('src', name);
  const path = join('dist', name.replace(/\.ts$/, '.js'));
  const { code } = await transform(await readFile(source, 'utf8'), {
    sourcefile: source,
    loader: 'ts',
    target: 'node20.19',
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  });
  const linked = code.replace(IMPORT, (_, keyword, specifier) => `${keyword}"${builtSpecifier(specifier, path)}"`);
  return { path, contents: Buffer.from(linked) };
}

export async function compileModules() {
  const names = await readdir('src', { recursive: true });
  const sources = names.filter((name) => /(?<!\.d)\.ts$/.test(name) && !name.startsWith('console/'));
  return [...(await Promise.all(sources.map(compile))), ...REQUIRED.map(bridge)];
}
