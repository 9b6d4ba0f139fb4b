import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import { compose, overlap, transformBox, translation, type Box, type Matrix } from '../pages/geometry.ts';
import { heapOf } from './pdfium.ts';

// PDFium's own numbers.
const OBJECT = { text: 1, image: 3, form: 5 };
const INVISIBLE = 3;

export interface Makeup {
  /** How much of the page lies under pictures. Where they overlap, it can be more than 1. */
  pictureShare: number;
  /** In the page's user space. */
  pictures: Box[];
  /** Some text is invisible or lies under a picture, as that of an OCR layer does. */
  hasHiddenText: boolean;
}

function area(box: Box | undefined): number {
  return box ? (box[2] - box[0]) * (box[3] - box[1]) : 0;
}

/** `shown` is the page's box. `scratch` is the address of 24 free bytes. */
export function readMakeup(library: WrappedPdfiumModule, page: number, shown: Box, scratch: number): Makeup {
  const makeup: Makeup = { pictureShare: 0, pictures: [], hasHiddenText: false };
  const texts: Box[] = [];
  const floats = (count: number): number[] => [...new Float32Array(heapOf(library).buffer, scratch, count)];
  const visit = (object: number, toPage: Matrix): void => {
    const type = library.FPDFPageObj_GetType(object);
    if (type === OBJECT.form) {
      library.FPDFPageObj_GetMatrix(object, scratch);
      const inner = compose(floats(6) as Matrix, toPage);
      const count = library.FPDFFormObj_CountObjects(object);
      for (let at = 0; at < count; at++) visit(library.FPDFFormObj_GetObject(object, at), inner);
      return;
    }
    if (!library.FPDFPageObj_GetBounds(object, scratch, scratch + 4, scratch + 8, scratch + 12)) return;
    const box = transformBox(toPage, floats(4) as Box);
    if (type === OBJECT.text) {
      texts.push(box);
      makeup.hasHiddenText ||= library.FPDFTextObj_GetTextRenderMode(object) === INVISIBLE;
    }
    if (type === OBJECT.image) {
      makeup.pictures.push(box);
      makeup.pictureShare += area(overlap(box, shown)) / area(shown);
      makeup.hasHiddenText ||= texts.some((text) => area(overlap(text, box)) > 0.9 * area(text));
    }
  };
  const count = library.FPDFPage_CountObjects(page);
  for (let at = 0; at < count; at++) visit(library.FPDFPage_GetObject(page, at), translation(0, 0));
  return makeup;
}
