import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import { runtimeOf } from './runtime.ts';

// What PDFium gives for a hyphen at the end of a line, in place of the hyphen and the line break.
const LINE_END_HYPHEN = 2;
const [TAB, LINE_FEED, HYPHEN] = [0x09, 0x0a, 0x2d];
const CODE_POINTS = 0x110000;

function isControl(point: number): boolean {
  return point < 0x20 || (point >= 0x7f && point < 0xa0);
}

/** A page's own text, in the order of reading, with no control characters but line feeds and tabs. */
export function readPlainText(library: WrappedPdfiumModule, page: number): string {
  // The bare function, since the package's wrapper costs many times what it does.
  const unicodeAt = runtimeOf(library).wasmExports.FPDFText_GetUnicode;
  const textPage = library.FPDFText_LoadPage(page);
  try {
    const count = Math.max(0, library.FPDFText_CountChars(textPage));
    // UTF-16, with at most two units for a character.
    const units = new Uint16Array(2 * count);
    let length = 0;
    for (let at = 0; at < count; at++) {
      const point = (unicodeAt(textPage, at) >>> 0) % CODE_POINTS;
      if (point === LINE_END_HYPHEN) {
        units[length++] = HYPHEN;
        units[length++] = LINE_FEED;
      } else if (point > 0xffff) {
        const pair = String.fromCodePoint(point);
        units[length++] = pair.charCodeAt(0);
        units[length++] = pair.charCodeAt(1);
      } else if (!isControl(point) || point === LINE_FEED || point === TAB) {
        units[length++] = point;
      }
    }
    return Buffer.from(units.buffer, 0, 2 * length).toString('utf16le');
  } finally {
    library.FPDFText_ClosePage(textPage);
  }
}
