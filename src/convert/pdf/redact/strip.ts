// Beside a redaction only known entries stay, since any other may hold a copy of what was removed.
import { PDFDict, PDFStream, type PDFDocument } from 'pdf-lib';
import { dictAt, dictsAt, key, textAt, withKids } from '../file/objects.ts';
import { dictOf, reachable, remove, streamAt } from '../file/walk.ts';
import { isWidget, withParents } from '../merge/forms.ts';
import { readLabels } from '../merge/page-labels.ts';
import { annotationsOf } from './annotations.ts';

const setOf = (names: string): Set<string> => new Set(names.split(/\s+/));

const PAGE_KEYS = setOf(`Type Parent MediaBox CropBox BleedBox TrimBox ArtBox Rotate UserUnit Resources Contents Group
  Annots Tabs`);
const ANNOTATION_TYPES = setOf(`Text Link FreeText Line Square Circle Polygon PolyLine Highlight Underline Squiggly
  StrikeOut Stamp Caret Ink Popup Widget PrinterMark Watermark Redact`);
const ANNOTATION_KEYS = setOf(`Type Subtype Rect Contents P NM M F AP AS Border C OC T Popup CA RC CreationDate IRT Subj
  RT IT Open Name State StateModel A Dest H QuadPoints BS BE DA Q DS CL RD LE L IC LL LLE LLO Cap CP CO Vertices InkList
  Sy Parent MK Rotate BM FT Kids TU TM Ff V DV RV Opt TI I MaxLen DR`);
const ACTIONS = setOf('URI GoTo');
const SIDE_DATA = ['PieceInfo', 'Metadata', 'AF', 'Alternates', 'OPI', 'Ref', 'PtData'];

function keepOnly(dict: PDFDict, names: Set<string>): void {
  for (const name of dict.keys()) if (!names.has(name.decodeText())) dict.delete(name);
}

function stripAnnotation(annotation: PDFDict, kept: Set<PDFDict | undefined>): void {
  keepOnly(annotation, ANNOTATION_KEYS);
  for (const name of ['IRT', 'Popup']) if (!kept.has(dictAt(annotation, name))) remove(annotation, name);
  if (textAt(annotation, 'Subtype') !== 'Popup' && !isWidget(annotation) && annotation.has(key('Subtype'))) {
    remove(annotation, 'Parent', 'Kids');
  }
  // A signature's value can hold a digest or a copy of anything.
  if (dictAt(annotation, 'V')) remove(annotation, 'V');
  const action = dictAt(annotation, 'A');
  if (action && ACTIONS.has(textAt(action, 'S') ?? '')) keepOnly(action, setOf('S URI D'));
  else remove(annotation, 'A');
}

/** In words, what `strip` would take out that a reader may miss. */
export function featuresStripped(document: PDFDocument): string[] {
  const { catalog, context } = document;
  const annotations = document.getPages().flatMap(annotationsOf);
  const types = annotations.map((it) => textAt(it, 'Subtype') ?? '').filter((type) => !ANNOTATION_TYPES.has(type));
  const actions = annotations.flatMap((it) => textAt(dictAt(it, 'A'), 'S') ?? []);
  const found = {
    scripts: reachable(context, [catalog]).some((it) => it instanceof PDFDict && textAt(it, 'S') === 'JavaScript'),
    'files attached to pages': types.includes('FileAttachment'),
    'media and annotations of unknown kinds': types.some((type) => type !== 'FileAttachment'),
    'actions of links and buttons': actions.some((action) => !ACTIONS.has(action) && action !== 'JavaScript'),
    'page labels': readLabels(document).length > 0,
  };
  return Object.entries(found).flatMap(([name, has]) => (has ? [name] : []));
}

/** Takes out files, scripts, page labels, thumbnails, private data, and the condemned annotations of all pages. */
export function strip(document: PDFDocument, condemned: Set<PDFDict>): void {
  const { catalog, context } = document;
  const pages = document.getPages();
  const allowed = (it: PDFDict): boolean => !condemned.has(it) && ANNOTATION_TYPES.has(textAt(it, 'Subtype') ?? '');
  const kept = new Set<PDFDict | undefined>(pages.flatMap(annotationsOf).filter(allowed));
  const stays = (it: unknown): boolean =>
    it instanceof PDFDict && kept.has(it) && (textAt(it, 'Subtype') !== 'Popup' || kept.has(dictAt(it, 'Parent')));
  for (const page of pages) {
    keepOnly(page.node, PAGE_KEYS);
    const refs = (page.node.Annots()?.asArray() ?? []).filter((ref) => stays(context.lookup(ref)));
    page.node.set(key('Annots'), context.obj(refs));
  }
  const annotations = pages.flatMap(annotationsOf);
  const fields = [
    ...dictsAt(dictAt(catalog, 'AcroForm'), 'Fields'),
    ...annotations.filter(isWidget).flatMap(withParents),
  ];
  for (const it of new Set([...annotations, ...withKids(fields)])) stripAnnotation(it, kept);
  remove(catalog, 'Names', 'AF', 'PageLabels');

  for (const object of reachable(context, [catalog])) {
    const dict = dictOf(object);
    // Other dictionaries are lists, in which a font or a picture may have any name.
    if (object instanceof PDFStream || textAt(dict, 'Type')) remove(dict, ...SIDE_DATA);
    if (textAt(streamAt(dict, 'Metadata')?.dict, 'Type') === 'Metadata') remove(dict, 'Metadata');
    if (['F', 'UF'].some((name) => streamAt(dictAt(dict, 'EF'), name))) remove(dict, 'EF', 'RF');
  }
}
