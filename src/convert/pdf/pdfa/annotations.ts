import { PDFBool, PDFDict, PDFStream, type PDFDocument, type PDFObject, type PDFRef } from 'pdf-lib';
import { dictAt, dictsAt, itemsAt, key, numberAt, textAt } from '../file/objects.ts';
import { remove, valuesAt } from '../file/walk.ts';
import { isWidget, withParents } from '../merge/forms.ts';
import type { Level } from './level.ts';
import { trimResources } from './resources.ts';

const INVISIBLE = 1;
const HIDDEN = 2;
const PRINT = 4;
const NO_ZOOM = 8;
const NO_ROTATE = 16;
const NO_VIEW = 32;
const TOGGLE_NO_VIEW = 256;
const IN_PART_1 =
  /^(Text|Link|FreeText|Line|Square|Circle|Highlight|Underline|Squiggly|StrikeOut|Stamp|Ink|Popup|Widget|PrinterMark|TrapNet)$/;
const IN_PART_2 = /^(Polygon|PolyLine|Caret|FileAttachment|Watermark|Redact)$/;
const MEDIA_KEYS = ['Sound', 'Movie', '3DD', '3DV', '3DA', 'RichMediaContent', 'RichMediaSettings'];
const NOTE_ICON = '1 0.9 0.3 rg 0.5 0.5 19 19 re B 4 14 m 16 14 l 4 10 m 16 10 l 4 6 m 12 6 l S';

function setAppearance(annotation: PDFDict, operators: string): void {
  const { context } = annotation;
  const form = { Type: 'XObject', Subtype: 'Form', BBox: [0, 0, 20, 20], Resources: {} };
  const look: PDFRef = context.register(context.stream(operators, form));
  annotation.set(key('AP'), context.obj({ N: look }));
}

function dropFrom(owner: PDFDict | undefined, list: string, item: PDFDict): void {
  const others = itemsAt(owner, list).filter((other) => item.context.lookup(other) !== item);
  owner?.set(key(list), item.context.obj(others));
}

/** Takes it off its page, and a widget out of the form too, with the fields that it leaves empty. */
function removeAnnotation({ catalog }: PDFDocument, page: PDFDict, annotation: PDFDict): void {
  dropFrom(page, 'Annots', annotation);
  const popup = dictAt(annotation, 'Popup');
  if (popup) dropFrom(page, 'Annots', popup);
  if (!isWidget(annotation)) return;
  for (const field of withParents(annotation)) {
    if (itemsAt(field, 'Kids').length > 0) return;
    const parent = dictAt(field, 'Parent');
    dropFrom(parent ?? dictAt(catalog, 'AcroForm'), parent ? 'Kids' : 'Fields', field);
  }
}

/** For one that has been drawn into its page. A comment stays, unseen, so that its text can still be read. */
export function retireAnnotation(document: PDFDocument, page: PDFDict, annotation: PDFDict): void {
  if (isWidget(annotation)) return removeAnnotation(document, page, annotation);
  remove(annotation, 'CA', 'ca', 'BM', 'OC', 'AS');
  setAppearance(annotation, '');
}

function mendAppearance(annotation: PDFDict, form: PDFDict | undefined, done: Set<PDFObject>): void {
  const { context } = annotation;
  const appearances = dictAt(annotation, 'AP');
  remove(appearances, 'D', 'R');
  const inherited = (name: string): PDFDict | undefined => withParents(annotation).find((node) => node.has(key(name)));
  const button = isWidget(annotation) && textAt(inherited('FT'), 'FT') === 'Btn';
  const written = appearances?.get(key('N'));
  const normal = context.lookup(written);
  // Buttons must have states, and nothing else may.
  if (button && normal instanceof PDFStream) {
    appearances?.set(key('N'), context.obj({ Off: written }));
    annotation.set(key('AS'), key('Off'));
  } else if (!button && normal instanceof PDFDict) {
    const chosen = normal.get(key(textAt(annotation, 'AS') ?? ''));
    if (chosen) appearances?.set(key('N'), chosen);
    else setAppearance(annotation, '');
  }
  const stale = form?.lookup(key('NeedAppearances')) === PDFBool.True;
  // The viewer was to draw the value, so the stored look may not show it.
  if (stale && isWidget(annotation) && !button && textAt(inherited('V'), 'V')) remove(annotation, 'AP');
  if (!normal && textAt(annotation, 'Subtype') === 'Text') setAppearance(annotation, NOTE_ICON);
  for (const look of normal instanceof PDFDict ? normal.values() : [normal]) {
    const stream = context.lookup(look);
    if (stream instanceof PDFStream) trimResources(stream, done, dictAt(form, 'DR'));
  }
}

/** Makes the annotations printable and fixed in their look. `lose` takes what had to go. */
export function mendAnnotations(document: PDFDocument, level: Level, lose: (what: string) => void): void {
  const form = dictAt(document.catalog, 'AcroForm');
  const done = new Set<PDFObject>();
  for (const { node } of document.getPages()) {
    for (const annotation of dictsAt(node, 'Annots')) {
      const subtype = textAt(annotation, 'Subtype') ?? '';
      let flags = numberAt(annotation, 'F') ?? 0;
      if (flags & (HIDDEN | NO_VIEW) && subtype !== 'Popup') {
        removeAnnotation(document, node, annotation);
        lose('hidden fields or comments');
        continue;
      }
      const fileGone = subtype === 'FileAttachment' && !annotation.has(key('FS'));
      if (fileGone || !(IN_PART_1.test(subtype) || (level !== '1b' && IN_PART_2.test(subtype)))) {
        if (MEDIA_KEYS.some((name) => annotation.has(key(name))) || subtype === 'Screen') lose('sound, video or 3D');
        remove(annotation, ...MEDIA_KEYS, 'Name');
        annotation.set(key('Subtype'), key(annotation.has(key('AP')) ? 'Stamp' : 'Text'));
      }
      if (textAt(annotation, 'Subtype') === 'Text') flags |= NO_ZOOM | NO_ROTATE;
      flags = (flags & ~(INVISIBLE | HIDDEN | NO_VIEW | TOGGLE_NO_VIEW)) | PRINT;
      annotation.set(key('F'), document.context.obj(flags));
      annotation.set(key('Type'), key('Annot'));
      // LibreOffice writes the pop-up of a comment without one.
      if (valuesAt(annotation, 'Rect').length !== 4) annotation.set(key('Rect'), document.context.obj([0, 0, 0, 0]));
      for (const name of ['C', 'IC']) if (valuesAt(annotation, name).length === 4) remove(annotation, name);
      if (isWidget(annotation) && annotation.delete(key('A'))) lose('scripts or actions');
      mendAppearance(annotation, form, done);
    }
  }
  remove(form, 'NeedAppearances', 'XFA', 'CO');
}
