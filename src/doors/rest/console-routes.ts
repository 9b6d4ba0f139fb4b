import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Response } from 'express';
import { DocgateError } from '../../errors.ts';
import { packageFile } from '../../package-files.ts';
import { route } from './route.ts';

// No inline script or style, nothing from elsewhere, and no frame that could show an upload. PDF.js decodes with WebAssembly.
const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  "img-src 'self' blob:",
  "font-src 'self'",
  "connect-src 'self'",
  "worker-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const FILE_NAME = /^\w[\w.-]*$/;

/** PDF.js reads untrusted files, so it comes from the installed package, where an update reaches it. */
function inPdfjs(name: string): string | undefined {
  if (name === 'pdf.js') return 'legacy/build/pdf.min.mjs';
  if (name === 'pdf-worker.js') return 'legacy/build/pdf.worker.min.mjs';
  // What it fetches as a document needs it: decoders, the standard fonts, and character maps for CJK.
  if (name.endsWith('.wasm')) return `wasm/${name}`;
  if (name.endsWith('.pfb')) return `standard_fonts/${name}`;
  return name.endsWith('.bcmap') ? `cmaps/${name}` : undefined;
}

function pathOf(name: string): string {
  const inPackage = inPdfjs(name);
  if (!inPackage) return packageFile(`dist/console/${name}`);
  return join(dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json')), inPackage);
}

async function sendConsoleFile(response: Response, name: string): Promise<void> {
  const content = FILE_NAME.test(name) && (await readFile(pathOf(name)).catch(() => undefined));
  if (!content) throw new DocgateError('NOT_FOUND', `The console has no file "${name}".`);
  response.set({ 'Content-Security-Policy': POLICY, 'Referrer-Policy': 'no-referrer' });
  // A chunk's name holds the hash of its content.
  if (name.startsWith('chunk-')) response.set('Cache-Control', 'max-age=31536000, immutable');
  response.type(name).send(content);
}

export const consoleRoutes = [
  route({
    name: 'getConsole',
    method: 'get',
    path: '/',
    summary: 'Open the console in a browser',
    public: true,
    responses: { 200: { description: 'The page.', mediaType: 'text/html' } },
    handle: ({ response }) => sendConsoleFile(response, 'index.html'),
  }),
  route({
    name: 'getConsoleFile',
    method: 'get',
    path: '/console/{name}',
    summary: 'Get a file of the console',
    public: true,
    responses: { 200: { description: 'The file.', mediaType: '*/*' } },
    handle: ({ response, path }) => sendConsoleFile(response, path.name),
  }),
];
