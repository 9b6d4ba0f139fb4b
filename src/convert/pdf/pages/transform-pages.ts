import { PDFArray, PDFDict, PDFNumber, PDFRawStream, PDFStream } from 'pdf-lib';
import type { PDFContext, PDFDocument, PDFObject, PDFPage } from 'pdf-lib';
import type { Pdf } from '../document.ts';
import { dictAt, dictsAt, itemsAt, key, textOf } from '../file/objects.ts';
import { spellNumbers, surroundContent } from '../file/page-content.ts';
import {
  boxOf,
  compose,
  invert,
  numbersOf,
  overlap,
  transformBox,
  transformPoint,
  viewOf,
  type Matrix,
  type View,
} from './geometry.ts';
import type { Size } from './paper.ts';

/** A scaling, mirroring or shift of a page as it is displayed, and its new size if that changes. */
export interface Move {
  matrix: Matrix;
  size?: Size;
}

/** Where x and y stand in each kind of destination. */
const COORDINATES: Record<string, string> = { XYZ: 'xy', FitH: 'y', FitBH: 'y', FitV: 'x', FitBV: 'x', FitR: 'xyxy' };

/** A copy, because other pages may share the pattern or appearance. */
function withMatrix(object: PDFObject, matrix: Matrix, context: PDFContext): PDFObject {
  const found = context.lookup(object);
  const dict = (found instanceof PDFStream ? found.dict : found)?.clone(context);
  if (!(dict instanceof PDFDict)) return object;
  const own = numbersOf(dict.lookup(key('Matrix')));
  dict.set(key('Matrix'), context.obj(own.length === 6 ? compose(own as Matrix, matrix) : matrix));
  return context.register(found instanceof PDFStream ? PDFRawStream.of(dict, found.getContents()) : dict);
}

function mapEntries(dict: PDFDict, change: (value: PDFObject) => PDFObject): PDFDict {
  return PDFDict.fromMapWithContext(new Map(dict.entries().map(([name, it]) => [name, change(it)])), dict.context);
}

/** Patterns are fixed to the page, whatever matrix its content sets. */
function movePatterns({ node }: PDFPage, matrix: Matrix): void {
  const resources = node.Resources()?.clone();
  const patterns = dictAt(resources, 'Pattern');
  if (!resources || !patterns) return;
  const moved = mapEntries(patterns, (pattern) => withMatrix(pattern, matrix, node.context));
  resources.set(key('Pattern'), moved);
  node.set(key('Resources'), resources);
}

function moveAnnotation(annotation: PDFDict, matrix: Matrix): void {
  const { context } = annotation;
  const movePoints = (array: PDFObject | undefined): number[] =>
    numbersOf(context.lookup(array)).flatMap((y, at, all) =>
      at % 2 ? transformPoint(matrix, all[at - 1] ?? 0, y) : [],
    );
  const rectangle = boxOf(annotation.lookup(key('Rect')));
  if (rectangle) annotation.set(key('Rect'), context.obj(transformBox(matrix, rectangle)));
  for (const name of ['QuadPoints', 'Vertices', 'L', 'CL'].map(key)) {
    if (annotation.has(name)) annotation.set(name, context.obj(movePoints(annotation.get(name))));
  }
  const strokes = itemsAt(annotation, 'InkList');
  if (strokes.length > 0) annotation.set(key('InkList'), context.obj(strokes.map(movePoints)));

  // Viewers scale an appearance to its rectangle, but do not mirror it.
  const appearances = dictAt(annotation, 'AP');
  if (!appearances || (matrix[0] > 0 && matrix[3] > 0)) return;
  const mirror = (it: PDFObject): PDFObject => withMatrix(it, matrix, context);
  const mirrored = mapEntries(appearances, (appearance) => {
    const states = context.lookup(appearance);
    return states instanceof PDFDict ? mapEntries(states, mirror) : mirror(appearance);
  });
  annotation.set(key('AP'), mirrored);
}

function moveDestination(destination: PDFArray, [a, , , d, e, f]: Matrix): void {
  for (const [at, axis] of [...(COORDINATES[textOf(destination.lookup(1)) ?? ''] ?? '')].entries()) {
    const value = destination.lookup(at + 2);
    if (!(value instanceof PDFNumber)) continue;
    destination.set(at + 2, PDFNumber.of(axis === 'x' ? a * value.asNumber() + e : d * value.asNumber() + f));
  }
}

/** A destination is an array that starts with its page, wherever it stands: in a link, a bookmark or a name tree. */
function moveDestinations({ context }: PDFDocument, matrices: Map<PDFObject | undefined, Matrix>): void {
  const reached = new Set(context.enumerateIndirectObjects().map(([, object]) => object));
  for (const object of reached) {
    if (object instanceof PDFDict) for (const value of object.values()) reached.add(value);
    if (!(object instanceof PDFArray)) continue;
    const matrix = matrices.get(object.get(0));
    if (matrix) moveDestination(object, matrix);
    else for (const item of object.asArray()) reached.add(item);
  }
}

/** Answers with the change to user space. The page keeps its rotation, so that change never turns. */
function movePage(page: PDFPage, before: View, { matrix: displayed, size }: Move): Matrix {
  const { node } = page;
  if (size) {
    const paper = node.context.obj([0, 0, ...(before.rotation % 180 ? size.toReversed() : size)]);
    for (const name of ['MediaBox', 'CropBox']) node.set(key(name), paper.clone());
    node.delete(key('UserUnit'));
  }
  const after = viewOf(page);
  const matrix = compose(invert(before.matrix), displayed, after.matrix);
  for (const name of ['BleedBox', 'TrimBox', 'ArtBox'].map(key)) {
    const box = boxOf(node.lookup(name));
    if (box) node.set(name, node.context.obj(overlap(transformBox(matrix, box), after.box) ?? after.box));
  }
  // What was cropped away must not come back in the new margins.
  const [left, bottom, right, top] = before.box;
  const clip = `${spellNumbers([left, bottom, right - left, top - bottom])} re W n`;
  surroundContent(page, `${spellNumbers(matrix)} cm ${clip}`, '');
  movePatterns(page, matrix);
  node.delete(key('Thumb'));
  return matrix;
}

/** Moves what is on these pages, together with their annotations and the places that links and bookmarks lead to. */
export function transformPages(pdf: Pdf, pages: PDFPage[], moveOf: (view: View) => Move): void {
  const document = pdf.edit();
  const matrices = new Map<PDFObject | undefined, Matrix>();
  const annotations = new Map<PDFDict, Matrix>();
  for (const page of pages) {
    const view = viewOf(page);
    const matrix = movePage(page, view, moveOf(view));
    matrices.set(page.ref, matrix);
    for (const annotation of dictsAt(page.node, 'Annots')) annotations.set(annotation, matrix);
  }
  for (const [annotation, matrix] of annotations) moveAnnotation(annotation, matrix);
  for (const link of pdf.pageLinks) {
    const matrix = matrices.get(document.getPage(link.pageIndex).ref);
    if (matrix) link.rectangle = transformBox(matrix, link.rectangle);
  }
  moveDestinations(document, matrices);
}
