import { PDFHexString, type PDFDict, type PDFPage } from 'pdf-lib';
import { dictAt, dictsAt, key, numberAt, textAt, textOf, withKids } from '../file/objects.ts';
import { remove, valuesAt } from '../file/walk.ts';
import { isWidget, withParents } from '../merge/forms.ts';
import { boxOf, viewOf, type Box } from '../pages/geometry.ts';
import { touches } from './boxes.ts';

const FLAG = { hidden: 2, print: 4, noRotate: 16, noView: 32 };
const PASSWORD = 1 << 13;
const VALUE_KEYS = ['V', 'DV', 'RV', 'I'];

export function annotationsOf({ node }: PDFPage): PDFDict[] {
  return dictsAt(node, 'Annots');
}

function rectangleOf(annotation: PDFDict): Box | undefined {
  return boxOf(annotation.lookup(key('Rect')));
}

function liesBeneath(annotation: PDFDict, page: PDFPage, areas: Box[]): boolean {
  const box = rectangleOf(annotation);
  if (!box || touches(box, areas)) return true;
  if (!((numberAt(annotation, 'F') ?? 0) & FLAG.noRotate) || viewOf(page).rotation === 0) return false;
  // It stays upright by turning about its top left corner.
  const reach = Math.max(box[2] - box[0], box[3] - box[1]);
  return touches([box[0] - reach, box[3] - reach, box[0] + reach, box[3] + reach], areas);
}

function fullName(field: PDFDict): string {
  return withParents(field)
    .flatMap((node) => textAt(node, 'T') ?? [])
    .reverse()
    .join('.');
}

function holderOf(field: PDFDict, name: string): PDFDict | undefined {
  return withParents(field).find((node) => node.has(key(name)));
}

/** Empties the fields of these widgets, with all that share their name or inherit the same value. */
function emptyFields(widgets: PDFDict[], all: PDFDict[]): void {
  const names = new Set(widgets.map(fullName).filter(Boolean));
  const line = new Set(widgets.flatMap(withParents));
  const affected = withKids(all.flatMap(withParents)).filter((field) => {
    const holder = holderOf(field, 'V');
    return widgets.includes(field) || names.has(fullName(field)) || (holder && line.has(holder));
  });
  for (const field of affected) {
    remove(field, 'AP', 'AS', 'MK', 'Opt', 'TU', 'Contents');
    for (const node of withParents(field)) remove(node, ...VALUE_KEYS);
  }
}

/** Answers with the annotations beneath the areas, their popups and the replies to them. Their fields are emptied. */
export function condemnAnnotations(pages: PDFPage[], areas: Map<PDFPage, Box[]>, fields: PDFDict[]): Set<PDFDict> {
  const condemned = new Set(
    [...areas].flatMap(([page, boxes]) => annotationsOf(page).filter((it) => liesBeneath(it, page, boxes))),
  );
  const all = pages.flatMap(annotationsOf);
  emptyFields([...condemned].filter(isWidget), [...fields, ...all.filter(isWidget)]);
  for (const gone of condemned) {
    const follows = (it: PDFDict): boolean => dictAt(it, 'IRT') === gone || dictAt(it, 'Parent') === gone;
    for (const follower of all.filter(follows)) condemned.add(follower);
  }
  return condemned;
}

function valueOf(widget: PDFDict): string {
  const secret = (numberAt(holderOf(widget, 'Ff'), 'Ff') ?? 0) & PASSWORD;
  if (secret || textAt(holderOf(widget, 'FT'), 'FT') === 'Btn') return '';
  return valuesAt(holderOf(widget, 'V'), 'V')
    .flatMap((value) => textOf(value) ?? [])
    .join('\n');
}

export interface Remains {
  /** What the picture shows of fields and text boxes. */
  texts: { text: string; rectangle: Box }[];
  /** New notes and links, which a picture cannot hold. */
  annotations: PDFDict[];
}

/** What is kept of the untouched annotations of a page that becomes a picture. */
export function remainsOf(page: PDFPage, condemned: Set<PDFDict>): Remains {
  const { context } = page.node;
  const remains: Remains = { texts: [], annotations: [] };
  for (const old of annotationsOf(page)) {
    const type = textAt(old, 'Subtype');
    const rectangle = rectangleOf(old);
    const text = textAt(old, 'Contents');
    const hidden = (numberAt(old, 'F') ?? 0) & (FLAG.hidden | FLAG.noView);
    if (condemned.has(old) || hidden || !rectangle || !touches(rectangle, [viewOf(page).box])) continue;
    const common = { Type: 'Annot', Rect: rectangle, F: FLAG.print };
    if (type === 'Widget') remains.texts.push({ text: valueOf(old), rectangle });
    else if (type === 'FreeText') remains.texts.push({ text: text ?? '', rectangle });
    else if (type === 'Link') {
      const target = { A: old.get(key('A')), Dest: old.get(key('Dest')) };
      remains.annotations.push(context.obj({ ...common, Subtype: 'Link', Border: [0, 0, 0], ...target }));
    } else if (text && type !== 'Popup') {
      // Its look is in the picture already.
      const N = context.register(context.stream('', { Type: 'XObject', Subtype: 'Form', BBox: [0, 0, 1, 1] }));
      const [Contents, T] = [text, textAt(old, 'T') ?? ''].map((it) => PDFHexString.fromText(it));
      remains.annotations.push(context.obj({ ...common, Subtype: 'Text', Contents, T, AP: { N } }));
    }
  }
  return remains;
}
