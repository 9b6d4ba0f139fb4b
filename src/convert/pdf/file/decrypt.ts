import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import { damaged } from '../../damage.ts';
import { heapOf, loadPdfium } from '../render/pdfium.ts';

// PDFium's own numbers.
const ERROR_PASSWORD = 4;
const ERROR_SECURITY = 5;
const REMOVE_SECURITY = 3;

function saveOpen(library: WrappedPdfiumModule, document: number): Buffer {
  const { malloc, free } = library.pdfium.wasmExports;
  const writer = library.PDFiumExt_OpenFileWriter();
  let output = 0;
  try {
    if (!library.FPDF_SaveAsCopy(document, writer, REMOVE_SECURITY)) throw damaged('the PDF cannot be decrypted');
    const size = library.PDFiumExt_GetFileWriterSize(writer);
    output = malloc(size);
    library.PDFiumExt_GetFileWriterData(writer, output, size);
    return Buffer.from(heapOf(library).subarray(output, output + size));
  } finally {
    free(output);
    library.PDFiumExt_CloseFileWriter(writer);
  }
}

/** The same PDF without its encryption, or what it is locked with if `password` does not open it. */
export async function decrypt(bytes: Uint8Array, password: string): Promise<Buffer | 'password' | 'certificate'> {
  const library = await loadPdfium();
  const { malloc, free } = library.pdfium.wasmExports;
  const input = malloc(bytes.length);
  let document = 0;
  try {
    heapOf(library).set(bytes, input);
    document = library.FPDF_LoadMemDocument(input, bytes.length, password);
    if (document) return saveOpen(library, document);
    const error = library.FPDF_GetLastError();
    if (error === ERROR_PASSWORD) return 'password';
    if (error === ERROR_SECURITY) return 'certificate';
    throw damaged('the encrypted PDF cannot be read');
  } finally {
    if (document) library.FPDF_CloseDocument(document);
    free(input);
  }
}
