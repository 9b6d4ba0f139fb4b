import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import { damaged, readWithLibrary } from '../../damage.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { Pdf } from '../document.ts';
import { writePdf } from '../file/write.ts';
import { invert, transformBox, translation, viewOf, type Box, type View } from '../pages/geometry.ts';
import { NAME_MARK } from '../pages/picture-layout.ts';
import { readCharacters, type Character } from './characters.ts';
import { readMakeup, type Makeup } from './page-makeup.ts';
import { readPlainText } from './plain-text.ts';
import { allocate, heapOf, loadPdfium, withMemory } from './pdfium.ts';

// PDFium's own numbers.
const BITMAP_FORMAT = { 1: 1, 3: 2 };
const WITH_ANNOTATIONS = 0x01;
const RED_FIRST = 0x10;
const HARD_TEXT = 0x1000;
const WHITE = 0xffffffff;
const OBJECT = { text: 1, image: 3, form: 5 };
// In pixels: more than the error of PDFium's arithmetic, and less than can be seen.
const HAIR = 0.01;

export const POINTS_PER_INCH = 72;

/** Rows from the top, without padding, a byte for each channel: grey, or red, green and blue. */
export interface RenderedPage {
  width: number;
  height: number;
  channels: 1 | 3;
  data: Buffer;
}

export interface RenderOptions {
  dpi: number;
  grey?: boolean;
  /** Draws letters without smoothing their rims. */
  hardText?: boolean;
  /** Leaves out the page's text, and on a page with pictures the annotations and form fields too. */
  withoutText?: boolean;
}

/** Shows the pages of one PDF as a viewer does: rotated, cropped, with annotations and the values of forms. */
export class Renderer {
  readonly #formInfo: number;
  readonly #form: number;
  #open: { pageIndex: number; page: number } | undefined;

  /** Takes over PDFium's `document`, which `close` frees. */
  constructor(
    private readonly library: WrappedPdfiumModule,
    private readonly document: number,
    /** PDFium's own page sizes ignore the user unit. */
    private readonly views: View[],
    private readonly limits: Limits,
  ) {
    if (!document) throw damaged('the PDF cannot be rendered');
    this.#formInfo = library.PDFiumExt_OpenFormFillInfo();
    this.#form = library.PDFiumExt_InitFormFillEnvironment(document, this.#formInfo);
  }

  close(): void {
    if (this.#form) this.library.PDFiumExt_ExitFormFillEnvironment(this.#form);
    this.library.PDFiumExt_CloseFormFillInfo(this.#formInfo);
    this.library.FPDF_CloseDocument(this.document);
  }

  /** Parses the page only once for all that `work` asks about it. */
  keepingOpen<T>(pageIndex: number, work: () => T): T {
    return this.#withPage(pageIndex, work);
  }

  render(pageIndex: number, options: RenderOptions): RenderedPage {
    return this.withPixels(pageIndex, options, (page) => ({ ...page, data: Buffer.from(page.data) }));
  }

  /** As `render`, without a copy: the pixels lie in PDFium's memory, and last only while `use` runs. */
  withPixels<T>(pageIndex: number, options: RenderOptions, use: (page: RenderedPage) => T): T {
    const { library } = this;
    const { dpi, grey = false, hardText = false, withoutText = false } = options;
    const annotated = !withoutText || this.picturePixels(pageIndex) === 0;
    return this.#withPage(pageIndex, (page) => {
      for (const object of withoutText ? this.#textObjects(page) : []) library.FPDFPageObj_SetIsActive(object, false);
      const sides = [this.views[pageIndex]?.width ?? 0, this.views[pageIndex]?.height ?? 0];
      const [width = 1, height = 1] = sides.map((side) => Math.max(1, Math.round((side * dpi) / POINTS_PER_INCH)));
      checkLimit(this.limits, 'maxPixels', width * height);
      const channels = grey ? 1 : 3;
      const size = width * height * channels;
      const flags = (annotated ? WITH_ANNOTATIONS : 0) | (grey ? 0 : RED_FIRST) | (hardText ? HARD_TEXT : 0);
      return withMemory(this.library, size, (pixels) => {
        const bitmap = library.FPDFBitmap_CreateEx(width, height, BITMAP_FORMAT[channels], pixels, width * channels);
        if (!bitmap) throw damaged(`page ${pageIndex + 1} cannot be rendered`);
        library.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
        this.#withMargin(page, HAIR / Math.max(width, height), () => {
          library.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, flags);
          if (annotated) library.FPDF_FFLDraw(this.#form, bitmap, page, 0, 0, width, height, 0, flags);
        });
        library.FPDFBitmap_Destroy(bitmap);
        return use({ width, height, channels, data: Buffer.from(heapOf(library).buffer, pixels, size) });
      });
    });
  }

  /** The text of the page itself, without that of annotations and form fields. */
  text(pageIndex: number): string {
    return this.#withPage(pageIndex, (page) => readPlainText(this.library, page));
  }

  /** Whether the page has text, other than the name above an attached picture. */
  hasText(pageIndex: number, text = this.text(pageIndex)): boolean {
    if (!text.trim()) return false;
    return this.#withPage(pageIndex, (page) => {
      for (const object of this.#textObjects(page)) if (!this.#isName(object)) return true;
      return false;
    });
  }

  /** What the page's own glyphs say, and where. */
  characters(pageIndex: number, { withLayers }: { withLayers: boolean }): Character[] {
    return this.#withPage(pageIndex, (page) =>
      withMemory(this.library, 32, (scratch) => readCharacters(this.library, page, scratch, withLayers)),
    );
  }

  makeup(pageIndex: number): Makeup {
    const shown = this.views[pageIndex]?.box ?? [0, 0, 1, 1];
    return this.#withPage(pageIndex, (page) =>
      withMemory(this.library, 24, (scratch) => readMakeup(this.library, page, shown, scratch)),
    );
  }

  /** Where the page's pictures lie, in displayed points from the bottom left. */
  pictureBoxes(pageIndex: number): Box[] {
    const toDisplay = invert(this.views[pageIndex]?.matrix ?? translation(0, 0));
    return this.makeup(pageIndex).pictures.map((box) => transformBox(toDisplay, box));
  }

  /** How many pixels the page's pictures have together. */
  picturePixels(pageIndex: number): number {
    const { library } = this;
    const pixelsOf = (object: number): number => {
      const type = library.FPDFPageObj_GetType(object);
      if (type === OBJECT.form) {
        return sum(library.FPDFFormObj_CountObjects(object), (at) => library.FPDFFormObj_GetObject(object, at));
      }
      if (type !== OBJECT.image) return 0;
      return withMemory(this.library, 8, (size) => {
        if (!library.FPDFImageObj_GetImagePixelSize(object, size, size + 4)) return 0;
        const [width = 0, height = 0] = new Uint32Array(heapOf(library).buffer, size, 2);
        return width * height;
      });
    };
    const sum = (length: number, objectAt: (at: number) => number): number =>
      Array.from({ length }, (_, at) => pixelsOf(objectAt(at))).reduce((total, pixels) => total + pixels, 0);
    return this.#withPage(pageIndex, (page) =>
      sum(library.FPDFPage_CountObjects(page), (at) => library.FPDFPage_GetObject(page, at)),
    );
  }

  /**
   * Widens the page by a share of its longer side while `draw` runs. PDFium rounds a picture's edges outwards, so
   * the least error would stretch a scan that fills its page by a pixel, and blur all of it.
   */
  #withMargin(page: number, share: number, draw: () => void): void {
    const { library } = this;
    const [left = 0, top = 0, right = 0, bottom = 0] = withMemory(this.library, 16, (box) => {
      library.FPDF_GetPageBoundingBox(page, box);
      return [...new Float32Array(heapOf(library).buffer, box, 4)];
    });
    const widen = (by: number): void => {
      library.FPDFPage_SetMediaBox(page, left - by, bottom - by, right + by, top + by);
      library.FPDFPage_SetCropBox(page, left - by, bottom - by, right + by, top + by);
    };
    widen(share * Math.max(right - left, top - bottom));
    draw();
    widen(0);
  }

  *#textObjects(parent: number, isForm = false): Generator<number> {
    const { library } = this;
    const count = isForm ? library.FPDFFormObj_CountObjects(parent) : library.FPDFPage_CountObjects(parent);
    for (let at = 0; at < count; at++) {
      const object = isForm ? library.FPDFFormObj_GetObject(parent, at) : library.FPDFPage_GetObject(parent, at);
      const type = library.FPDFPageObj_GetType(object);
      if (type === OBJECT.text) yield object;
      if (type === OBJECT.form) yield* this.#textObjects(object, true);
    }
  }

  #isName(object: number): boolean {
    const { library } = this;
    if (library.FPDFPageObj_CountMarks(object) < 1) return false;
    const wanted = Buffer.from(`${NAME_MARK}\0`, 'utf16le');
    return withMemory(library, 4 + wanted.length, (length) => {
      const name = length + 4;
      heapOf(library).fill(0, name, name + wanted.length);
      library.FPDFPageObjMark_GetName(library.FPDFPageObj_GetMark(object, 0), name, wanted.length, length);
      return wanted.equals(heapOf(library).subarray(name, name + wanted.length));
    });
  }

  #withPage<T>(pageIndex: number, work: (page: number) => T): T {
    const outer = this.#open;
    if (outer?.pageIndex === pageIndex) return work(outer.page);
    const page = this.library.FPDF_LoadPage(this.document, pageIndex);
    if (!page) throw damaged(`page ${pageIndex + 1} cannot be read`);
    this.library.FORM_OnAfterLoadPage(page, this.#form);
    this.#open = { pageIndex, page };
    try {
      return work(page);
    } finally {
      this.#open = outer;
      this.library.FORM_OnBeforeClosePage(page, this.#form);
      this.library.FPDF_ClosePage(page);
    }
  }
}

/** The renderer sees the PDF as it is now; `work` may go on to change it. */
export async function withRenderer<T>(
  pdf: Pdf,
  limits: Limits,
  work: (renderer: Renderer) => Promise<T> | T,
): Promise<T> {
  const library = await loadPdfium();
  await pdf.document.flush();
  const views = readWithLibrary(() => pdf.document.getPages().map(viewOf));
  const bytes = writePdf(pdf.document.context);
  const input = allocate(library, bytes.length);
  heapOf(library).set(bytes, input);
  let renderer: Renderer | undefined;
  try {
    renderer = new Renderer(library, library.FPDF_LoadMemDocument(input, bytes.length, ''), views, limits);
    return await work(renderer);
  } finally {
    renderer?.close();
    library.pdfium.wasmExports.free(input);
  }
}
