// `docgate convert` would spend most of its time on finding and loading over 600 modules, so they are joined into a few.
// The bundle replaces the compiler's dist/cli/run-convert.js. Nothing else uses it.
import { readdir, readFile, rm } from 'node:fs/promises';
import { build } from 'esbuild';

// What every conversion loads, and is plain JavaScript. Other packages load from node_modules, when first needed.
const BUNDLED = ['leven', 'pdf-lib', 'sax', 'yaml', 'zod'];
const CHUNK = 'run-convert-';

/** That module finds the package's files from where it lies. */
const keepPackageFiles = {
  name: 'keep-package-files',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/package-files\.ts$/ }, () => ({ path: '../package-files.js', external: true })),
};

const { dependencies } = JSON.parse(await readFile('package.json', 'utf8'));
const { metafile } = await build({
  entryPoints: ['src/cli/run-convert.ts'],
  outdir: 'dist/cli',
  chunkNames: `${CHUNK}[hash]`,
  bundle: true,
  // So that a dynamic import still loads nothing before it is reached.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  plugins: [keepPackageFiles],
  // CommonJS packages require Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  metafile: true,
});

for (const name of await readdir('dist/cli')) {
  if (name.startsWith(CHUNK) && !(`dist/cli/${name}` in metafile.outputs)) await rm(`dist/cli/${name}`);
}
