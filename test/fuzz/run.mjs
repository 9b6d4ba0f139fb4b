// Compiles the fuzzer, which then runs against the build in dist/.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const toDist = ({ path }) => ({ path: path.replace('/src/', '/dist/').replace(/\.ts$/, '.js'), external: true });

await build({
  absWorkingDir: fileURLToPath(new URL('../..', import.meta.url)),
  entryPoints: ['test/fuzz/main.ts', 'test/fuzz/subject.ts'],
  // As deep as test/fuzz, so that relative paths hold.
  outdir: 'out/fuzz',
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  plugins: [{ name: 'dist', setup: (plugin) => plugin.onResolve({ filter: /^\.\.\/\.\.\/src\// }, toDist) }],
});
await import('../../out/fuzz/main.js');
