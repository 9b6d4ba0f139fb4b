import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import { runtimeOf } from './runtime.ts';

// What PDFium gives for a hyphen at the end of a line, in place of the hyphen and the line break.
const LINE_END_HYPHEN = '\u0002';
// So many arguments fit on any stack.
const POINTS_AT_ONCE = 8192;

/** A page's own text, in the order of reading, with no control characters but line feeds and tabs. */
export function readPlainText(library: WrappedPdfiumModule, page: number): string {
  // The bare function, since the package's wrapper costs many times what it does.
  const unicodeAt = runtimeOf(library)._FPDFText_GetUnicode;
  const textPage = library.FPDFText_LoadPage(page);
  try {
    const count = library.FPDFText_CountChars(textPage);
    let text = '';
    for (let start = 0; start < count; start += POINTS_AT_ONCE) {
      const end = Math.min(count, start + POINTS_AT_ONCE);
      const points: number[] = [];
      for (let at = start; at < end; at++) points.push((unicodeAt(textPage, at) >>> 0) % 0x110000);
      text += String.fromCodePoint(...points);
    }
    return text.replaceAll(LINE_END_HYPHEN, '-\n').replace(/[^\P{Cc}\n\t]/gu, '');
  } finally {
    library.FPDFText_ClosePage(textPage);
  }
}
