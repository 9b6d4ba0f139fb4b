import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import type { Box } from '../pages/geometry.ts';
import { heapOf } from './pdfium.ts';

// PDFium's own numbers.
const FORM = 5;
const INVISIBLE = 3;
const LINE_END_HYPHEN = 2;

/** In the page's user space. */
export interface Character {
  text: string;
  /** Around its outline. */
  ink: Box;
  /** As wide as its advance, and as high as its font. */
  cell: Box;
  origin: [x: number, y: number];
  /** The way its line runs. */
  direction: [x: number, y: number];
  /** As the text of an OCR layer is. */
  invisible: boolean;
}

/**
 * Takes away replacement texts, which can speak for glyphs anywhere on the page. Answers with the objects in layers.
 * `scratch` is the address of 32 free bytes.
 */
function unmark(library: WrappedPdfiumModule, page: number, scratch: number): Set<number> {
  const layered = new Set<number>();
  const visit = (object: number, inLayer: boolean): void => {
    if (inLayer) layered.add(object);
    for (let at = 0; at < library.FPDFPageObj_CountMarks(object); at++) {
      const mark = library.FPDFPageObj_GetMark(object, at);
      library.FPDFPageObjMark_RemoveParam(object, mark, 'ActualText');
      heapOf(library).fill(0, scratch, scratch + 32);
      library.FPDFPageObjMark_GetName(mark, scratch, 8, scratch + 8);
      if (Buffer.from(heapOf(library).subarray(scratch, scratch + 6)).toString('utf16le') === 'OC\0')
        layered.add(object);
    }
    if (library.FPDFPageObj_GetType(object) !== FORM) return;
    for (let at = 0; at < library.FPDFFormObj_CountObjects(object); at++) {
      visit(library.FPDFFormObj_GetObject(object, at), layered.has(object));
    }
  };
  for (let at = 0; at < library.FPDFPage_CountObjects(page); at++) visit(library.FPDFPage_GetObject(page, at), false);
  return layered;
}

/** In the order of reading. A character that cannot be read or placed, or is in an unwanted layer, becomes a space. */
export function readCharacters(
  library: WrappedPdfiumModule,
  page: number,
  scratch: number,
  withLayers: boolean,
): Character[] {
  const layered = unmark(library, page, scratch);
  const doubles = (): number[] => [...new Float64Array(heapOf(library).buffer, scratch, 4)];
  const floats = (): number[] => [...new Float32Array(heapOf(library).buffer, scratch, 4)];
  const textPage = library.FPDFText_LoadPage(page);
  const read = (at: number): Character => {
    const found = [library.FPDFText_GetCharBox(textPage, at, scratch, scratch + 16, scratch + 8, scratch + 24)];
    const ink = doubles() as Box;
    found.push(library.FPDFText_GetLooseCharBox(textPage, at, scratch));
    const [left = 0, top = 0, right = 0, bottom = 0] = floats();
    found.push(library.FPDFText_GetCharOrigin(textPage, at, scratch, scratch + 8));
    const [x = 0, y = 0] = doubles();
    found.push(library.FPDFText_GetMatrix(textPage, at, scratch));
    const [a = 1, b = 0] = floats();
    const object = library.FPDFText_GetTextObject(textPage, at);
    const point = library.FPDFText_GetUnicode(textPage, at);
    const text = point === LINE_END_HYPHEN ? '-' : String.fromCodePoint(point % 0x110000);
    // Without a mapping PDFium gives the glyph's code, which means something only as ASCII.
    found.push(point < 0x80 || library.FPDFText_HasUnicodeMapError(textPage, at) !== 1);
    return {
      text: found.every(Boolean) && (withLayers || !layered.has(object)) ? text : ' ',
      ink,
      cell: [left, bottom, right, top],
      origin: [x, y],
      direction: [a, b],
      invisible: library.FPDFTextObj_GetTextRenderMode(object) === INVISIBLE,
    };
  };
  try {
    return Array.from({ length: Math.max(0, library.FPDFText_CountChars(textPage)) }, (_, at) => read(at));
  } finally {
    library.FPDFText_ClosePage(textPage);
  }
}
