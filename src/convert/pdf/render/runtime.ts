import type { WrappedPdfiumModule } from '@embedpdf/pdfium';

export type Callback = (...values: number[]) => number | void;

/** What Emscripten gives, beyond what the package's types say. */
interface Runtime {
  addFunction(callback: Callback, signature: string): number;
  UTF8ToString(address: number): string;
  wasmExports: { FPDFText_GetUnicode: (textPage: number, index: number) => number };
}

export function runtimeOf(library: WrappedPdfiumModule): Runtime {
  return library.pdfium as unknown as Runtime;
}
