// The text of whole pages, for proofreading. Unlike `Renderer`, it asks PDFium once for a page, not once for a character.
import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import type { Pdf } from '../document.ts';
import { writePdf } from '../file/write.ts';
import type { Box } from '../pages/geometry.ts';
import { heapOf, loadPdfium, withMemory } from './pdfium.ts';

// What PDFium gives for a hyphen at the end of a line, in place of the hyphen and the line break.
const LINE_END_HYPHENS = ['\u0002', '\ufffe'];

export interface PageText {
  text: string;
  /** What is drawn beyond the page's edges, where nobody sees it. */
  beyond: string;
}

class PageReader {
  constructor(
    private readonly library: WrappedPdfiumModule,
    private readonly textPage: number,
    /** The address of 32 free bytes. */
    private readonly scratch: number,
  ) {}

  read(page: number): PageText {
    const { library, textPage, scratch } = this;
    library.FPDF_GetPageBoundingBox(page, scratch);
    const [left = 0, top = 0, right = 0, bottom = 0] = new Float32Array(heapOf(library).buffer, scratch, 4);
    const edges: Box = [left, bottom, right, top];
    const count = Math.max(0, library.FPDFText_CountChars(textPage));
    return this.#staysWithin(edges) ? { text: this.#wholeText(count), beyond: '' } : this.#sortedText(count, edges);
  }

  #box(): Box {
    return [...new Float64Array(heapOf(this.library).buffer, this.scratch, 4)] as Box;
  }

  #staysWithin(edges: Box): boolean {
    const { library, textPage, scratch } = this;
    const runs = library.FPDFText_CountRects(textPage, 0, -1);
    for (let run = 0; run < runs; run++) {
      library.FPDFText_GetRect(textPage, run, scratch, scratch + 24, scratch + 16, scratch + 8);
      const [left, bottom, right, top] = this.#box();
      if (left < edges[0] || bottom < edges[1] || right > edges[2] || top > edges[3]) return false;
    }
    return true;
  }

  #wholeText(count: number): string {
    const { library } = this;
    return withMemory(library, 2 * count + 2, (address) => {
      const length = Math.max(0, library.FPDFText_GetText(this.textPage, 0, count, address) - 1);
      return Buffer.from(heapOf(library).buffer, address, 2 * length).toString('utf16le');
    });
  }

  /** A character can be read while its middle is on the page. */
  #sortedText(count: number, edges: Box): PageText {
    const { library, textPage, scratch } = this;
    const sorted = { text: '', beyond: '' };
    for (let at = 0; at < count; at++) {
      const character = String.fromCodePoint(library.FPDFText_GetUnicode(textPage, at) % 0x110000);
      library.FPDFText_GetCharBox(textPage, at, scratch, scratch + 16, scratch + 8, scratch + 24);
      const [left, bottom, right, top] = this.#box();
      const [x, y] = [(left + right) / 2, (bottom + top) / 2];
      const isOnPage = x >= edges[0] && y >= edges[1] && x <= edges[2] && y <= edges[3];
      const isSpace = character.trim() === '';
      if (isSpace || isOnPage) sorted.text += character;
      if (isSpace || !isOnPage) sorted.beyond += character;
    }
    return sorted;
  }
}

function readPage(library: WrappedPdfiumModule, document: number, index: number): PageText {
  const page = library.FPDF_LoadPage(document, index);
  if (!page) throw new Error(`PDFium cannot read page ${index + 1}`);
  const textPage = library.FPDFText_LoadPage(page);
  try {
    const { text, beyond } = withMemory(library, 32, (scratch) =>
      new PageReader(library, textPage, scratch).read(page),
    );
    return { text: LINE_END_HYPHENS.reduce((all, hyphen) => all.replaceAll(hyphen, '-\n'), text), beyond };
  } finally {
    library.FPDFText_ClosePage(textPage);
    library.FPDF_ClosePage(page);
  }
}

/** Hands over the pages in order. The text of annotations and form fields is left out. */
export async function readPageTexts(pdf: Pdf, take: (page: PageText) => void): Promise<void> {
  const library = await loadPdfium();
  await pdf.document.flush();
  const bytes = writePdf(pdf.document.context);
  withMemory(library, bytes.length, (address) => {
    heapOf(library).set(bytes, address);
    const document = library.FPDF_LoadMemDocument(address, bytes.length, '');
    if (!document) throw new Error('PDFium cannot read the PDF');
    try {
      for (let index = 0; index < pdf.pageCount; index++) take(readPage(library, document, index));
    } finally {
      library.FPDF_CloseDocument(document);
    }
  });
}
