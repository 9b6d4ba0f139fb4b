import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { init, type WrappedPdfiumModule } from '@embedpdf/pdfium';
import { DocgateError } from '../../../errors.ts';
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

export function allocate(library: WrappedPdfiumModule, bytes: number): number {
  const address = bytes < 2 ** 31 ? library.pdfium.wasmExports.malloc(bytes) >>> 0 : 0;
  if (address) return address;
  throw new DocgateError('LIMIT_EXCEEDED', 'The PDF is too large to be rendered. Split it, or lower the resolution.');
}

export function withMemory<T>(library: WrappedPdfiumModule, bytes: number, work: (address: number) => T): T {
  const address = allocate(library, bytes);
  try {
    return work(address);
  } finally {
    library.pdfium.wasmExports.free(address);
  }
}
