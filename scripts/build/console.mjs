import { build } from 'esbuild';

/** All of the console lies flat in dist/console. PDF.js is not among it: the gateway serves the installed copy. */
export async function bundleConsole() {
  return build({
    entryPoints: [
      { in: 'src/console/main.tsx', out: 'app' },
      { in: 'src/console/styles.css', out: 'app' },
      { in: 'src/console/index.html', out: 'index' },
      { in: 'src/console/icon.svg', out: 'icon' },
    ],
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/console',
    chunkNames: 'chunk-[hash]',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    write: false,
    metafile: true,
  });
}
