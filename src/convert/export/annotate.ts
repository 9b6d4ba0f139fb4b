import { degrees, PDFHexString, type PDFDict, type PDFPage } from 'pdf-lib';
import { appendItems, key } from '../pdf/file/objects.ts';
import { compose, invert, transformBox, transformPoint, viewOf, type Box, type Matrix } from '../pdf/pages/geometry.ts';
import { tagAnnotations } from '../pdf/tags/writer.ts';
import { operands } from '../pdf/typeset/pen.ts';
import type { Annotation } from './plan.ts';

const YELLOW = '#ffe14d';
const [PRINT, NO_ZOOM, NO_ROTATE] = [4, 8, 16];
const ICON = 20;
const ICON_LINES = '0.5 0.5 19 19 re B 4 14 m 16 14 l 4 10 m 16 10 l 4 6 m 12 6 l S';

function rgbOf(color: string = YELLOW): number[] {
  return [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16) / 255);
}

function highlight({ doc: { context } }: PDFPage, area: Box, toUser: Matrix, color: number[]): PDFDict {
  const [left, bottom, right, top] = area;
  const box = transformBox(toUser, area);
  const look = context.stream(
    `/Ink gs ${operands(...color)} rg ${operands(box[0], box[1], box[2] - box[0], box[3] - box[1])} re f`,
    { Type: 'XObject', Subtype: 'Form', BBox: box, Resources: { ExtGState: { Ink: { BM: 'Multiply' } } } },
  );
  const corners = [top, bottom].flatMap((y) => [left, right].flatMap((x) => transformPoint(toUser, x, y)));
  return context.obj({
    Subtype: 'Highlight',
    Rect: box,
    QuadPoints: corners,
    F: PRINT,
    AP: { N: context.register(look) },
  });
}

/** A note stays upright and hangs from the top left corner of its rectangle, however the page is turned. */
function note(page: PDFPage, area: Box, toUser: Matrix, color: number[]): PDFDict {
  const { context } = page.doc;
  const { matrix, width, height } = viewOf(page);
  const [left, , , top] = transformBox(compose(toUser, invert(matrix)), area);
  const corner = [Math.max(0, Math.min(left, width - ICON)), Math.min(height, Math.max(top, ICON))] as const;
  const [x, y] = transformPoint(matrix, ...corner);
  const form = { Type: 'XObject', Subtype: 'Form', BBox: [0, 0, ICON, ICON], Resources: {} };
  const AP = { N: context.register(context.stream(`${operands(...color)} rg ${ICON_LINES}`, form)) };
  const F = PRINT | NO_ZOOM | NO_ROTATE;
  return context.obj({ Subtype: 'Text', Name: 'Note', Rect: [x, y - ICON, x + ICON, y], F, AP });
}

/** Turns a page further, and adds highlights and notes whose areas were measured before that. */
export function turnAndAnnotate(page: PDFPage, rotation: number, annotations: Annotation[]): void {
  const { context } = page.doc;
  const view = viewOf(page);
  if (rotation) page.setRotation(degrees((view.rotation + rotation) % 360));
  const refs = annotations.flatMap(({ type, x, y, width, height, text, color }) => {
    if (type === 'redaction') return [];
    const area: Box = [x, view.height - y - height, x + width, view.height - y];
    const made = (type === 'note' ? note : highlight)(page, area, view.matrix, rgbOf(color));
    made.set(key('Type'), key('Annot'));
    made.set(key('P'), page.ref);
    made.set(key('C'), context.obj(rgbOf(color)));
    if (text) made.set(key('Contents'), PDFHexString.fromText(text));
    return [context.register(made)];
  });
  appendItems(page.node, 'Annots', refs);
  tagAnnotations(page.doc, page.ref, refs, 'Annot');
}
