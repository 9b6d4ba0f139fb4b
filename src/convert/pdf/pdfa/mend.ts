import { deflateSync } from 'node:zlib';
import { PDFDict, PDFHexString, PDFRawStream, PDFStream, PDFString, type PDFDocument, type PDFObject } from 'pdf-lib';
import { appendItems, dictAt, dictsAt, itemsAt, key, numberAt, textAt } from '../file/objects.ts';
import { dictOf, filtersOf, reachable, readableBytes, remove } from '../file/walk.ts';
import { hasIdleMask, INTENTS } from './check-objects.ts';
import { mendFont } from './fonts.ts';
import type { Level } from './level.ts';
import { trimResources } from './resources.ts';

const ACTIONS = /^(GoTo|GoToR|Thread|URI|SubmitForm)$/;
const NAMED_ACTIONS = /^(Next|Prev|First|Last)Page$/;

function isForbiddenAction(action: PDFDict | undefined): boolean {
  const kind = textAt(action, 'S');
  // Tags have an `A` too, for attributes, which name their owner in `O`.
  if (kind === undefined || (action?.has(key('O')) && kind !== 'Launch')) return false;
  return !(kind === 'Named' ? NAMED_ACTIONS.test(textAt(action, 'N') ?? '') : ACTIONS.test(kind));
}

/** Removes what runs by itself or leaves the document in other ways than a link. Answers whether there was any. */
export function removeActions({ context, catalog }: PDFDocument): boolean {
  let found = dictAt(catalog, 'Names')?.delete(key('JavaScript')) ?? false;
  for (const dict of reachable(context, [catalog], ['Resources', 'Dests', 'RoleMap', 'ClassMap', 'AP', 'DR'])) {
    if (!(dict instanceof PDFDict)) continue;
    if (dictAt(dict, 'AA')?.keys().length) found = true;
    remove(dict, 'AA');
    for (const name of ['A', 'PA', 'OpenAction', 'Next']) {
      if (![dictAt(dict, name), ...dictsAt(dict, name)].some(isForbiddenAction)) continue;
      remove(dict, name);
      found = true;
    }
  }
  return found;
}

/** Removes hints for printers and viewers, which change nothing on a screen. */
function mendHints(dict: PDFDict, level: Level): void {
  if (textAt(dict, 'Subtype') === 'Image') {
    remove(dict, 'Interpolate', 'Alternates', 'OPI');
    if (!INTENTS.includes(textAt(dict, 'Intent') ?? '')) remove(dict, 'Intent');
    if (level === '1b' && hasIdleMask(dict)) remove(dict, 'SMask');
  } else if (textAt(dict, 'Subtype') === 'Form') {
    remove(dict, 'OPI');
    dict.set(key('Type'), key('XObject'));
  }
  const states = dictAt(dictAt(dict, 'Resources'), 'ExtGState');
  for (const state of (states?.values() ?? []).map((item) => dictOf(dict.context.lookup(item)))) {
    remove(state, 'TR', 'TR2', 'HT', 'HTP', 'HTO');
    if (state && numberAt(state, 'OPM')) state.set(key('OPM'), dict.context.obj(0));
    if (!INTENTS.includes(textAt(state, 'RI') ?? '')) remove(state, 'RI');
  }
}

function recodeLzw({ context }: PDFDocument): void {
  for (const [ref, object] of context.enumerateIndirectObjects()) {
    if (!(object instanceof PDFStream) || object.dict.has(key('DecodeParms'))) continue;
    const bytes = filtersOf(object.dict).includes('LZWDecode') && readableBytes(object);
    if (!bytes) continue;
    object.dict.set(key('Filter'), key('FlateDecode'));
    context.assign(ref, PDFRawStream.of(object.dict, deflateSync(bytes)));
  }
}

/** Puts right what can be changed without changing the look of a page. */
export function mend(document: PDFDocument, level: Level): void {
  const { context, catalog } = document;
  recodeLzw(document);
  const done = new Set<PDFObject>();
  for (const { node } of document.getPages()) {
    remove(node, 'PresSteps', 'Thumb', 'PieceInfo', 'OutputIntents');
    trimResources(node, done, node.Resources());
  }
  remove(
    catalog,
    'NeedsRendering',
    'Requirements',
    'Version',
    'Extensions',
    'PieceInfo',
    'Collection',
    'OutputIntents',
  );
  remove(dictAt(catalog, 'Names'), 'AlternatePresentations');
  for (const object of reachable(context, [catalog])) {
    const dict = dictOf(object);
    if (!dict) continue;
    // The XMP of pictures and fonts would need a description of each of its schemas.
    if (dict !== catalog && dict.lookup(key('Metadata')) instanceof PDFStream) remove(dict, 'Metadata');
    mendHints(dict, level);
    // A font's own list of glyphs may be wrong. For TrueType, a right one is made where the level wants it.
    if (textAt(dict, 'Subtype') === 'CIDFontType2') remove(dictAt(dict, 'FontDescriptor'), 'CIDSet');
    if (dict.has(key('BaseFont')) || dict.has(key('CharProcs'))) mendFont(dict, level);
  }
}

/** For the end, when no page is transparent or layered in a way that the level forbids. */
export function mendGroupsAndLayers({ context, catalog }: PDFDocument, level: Level): void {
  const layers = dictAt(catalog, 'OCProperties');
  if (level === '1b') {
    remove(catalog, 'OCProperties');
    for (const dict of reachable(context, [catalog]).map(dictOf)) {
      if (textAt(dictAt(dict, 'Group'), 'S') === 'Transparency') remove(dict, 'Group');
    }
    return;
  }
  const names = new Set<string>();
  for (const [index, view] of [dictAt(layers, 'D'), ...dictsAt(layers, 'Configs')].entries()) {
    if (!view) continue;
    const name = textAt(view, 'Name');
    if (!name || names.has(name)) view.set(key('Name'), PDFHexString.fromText(`View ${index + 1}`));
    names.add(name ?? '');
    remove(view, 'AS');
    if (!view.has(key('Order'))) continue;
    const listed = new Set(reachable(context, [view.get(key('Order'))]));
    const unlisted = itemsAt(layers, 'OCGs').filter((layer) => !listed.has(context.lookup(layer) ?? layer));
    appendItems(view, 'Order', unlisted);
  }
}

export function setOutputIntent({ context, catalog }: PDFDocument, profile: Buffer): void {
  const name = PDFString.of('sRGB IEC61966-2.1');
  const intent = context.obj({
    Type: 'OutputIntent',
    S: 'GTS_PDFA1',
    OutputConditionIdentifier: name,
    Info: name,
    DestOutputProfile: context.register(context.flateStream(profile, { N: 3 })),
  });
  catalog.set(key('OutputIntents'), context.obj([intent]));
}
