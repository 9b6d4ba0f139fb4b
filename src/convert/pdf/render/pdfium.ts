import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { init, type WrappedPdfiumModule } from '@embedpdf/pdfium';
import { useSystemFonts } from './pdfium-fonts.ts';

let loading: Promise<WrappedPdfiumModule> | undefined;

async function start(): Promise<WrappedPdfiumModule> {
  const wasmBinary = await readFile(createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm'));
  const library = await init({ wasmBinary });
  library.PDFiumExt_Init();
  useSystemFonts(library, () => heapOf(library));
  return library;
}

export function loadPdfium(): Promise<WrappedPdfiumModule> {
  return (loading ??= start());
}

/** Asked for at each use, because memory that grows is a new array. */
export function heapOf({ pdfium }: WrappedPdfiumModule): Uint8Array {
  return (pdfium as unknown as { HEAPU8: Uint8Array }).HEAPU8;
}
