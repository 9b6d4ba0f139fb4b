import { PDFBool, PDFDict, PDFHexString, type PDFDocument, type PDFName } from 'pdf-lib';
import {
  appendItems,
  dictAt,
  dictsAt,
  ensureDict,
  freeName,
  isString,
  key,
  stringOf,
  textAt,
  withKids,
} from '../file/objects.ts';
import type { Copier } from './copier.ts';

/** A field or widget, and its parents up to the top. */
export function withParents(field: PDFDict): PDFDict[] {
  const line = new Set([field]);
  for (const node of line) line.add(dictAt(node, 'Parent') ?? node);
  return [...line];
}

export function isWidget(annotation: PDFDict): boolean {
  return textAt(annotation, 'Subtype') === 'Widget';
}

/** The fields whose names begin the full names of all others. */
function topNamed(roots: PDFDict[]): PDFDict[] {
  return withKids(roots).filter((field) => withParents(field).findLast((node) => node.has(key('T'))) === field);
}

/** Fields of one name share one value, so a newcomer whose name is taken gets a number. */
function renameClashes(fields: PDFDict[], present: PDFDict[]): void {
  const taken = new Set(topNamed(present).map((field) => textAt(field, 'T')));
  const named = topNamed(fields).map((field) => ({ field, name: textAt(field, 'T') ?? '' }));
  const used = new Set([...taken, ...named.map(({ name }) => name)]);
  const renamed = new Map<string, string>();
  for (const { field, name } of named.filter(({ name }) => taken.has(name))) {
    const free = renamed.get(name) ?? freeName(name, used, (count) => `${name}_${count}`);
    renamed.set(name, free);
    used.add(free);
    field.set(key('T'), PDFHexString.fromText(free));
  }
}

/** Answers with the new names of the fonts whose names were taken. */
function mergeResources(form: PDFDict, sourceForm: PDFDict | undefined, copier: Copier): Map<string, PDFName> {
  const renamed = new Map<string, PDFName>();
  const resources = copier.defaultResources(sourceForm);
  for (const kind of resources?.keys().map((name) => name.decodeText()) ?? []) {
    const own = dictAt(resources, kind);
    for (const [name, value] of own?.entries() ?? []) {
      const merged = ensureDict(ensureDict(form, 'DR'), kind);
      const text = name.decodeText();
      if (merged.has(name) && kind !== 'Font') continue;
      const taken = { has: (other: string): boolean => merged.has(key(other)) };
      const free = key(freeName(text, taken, (count) => `${text}_${count}`));
      merged.set(free, copier.copy(value));
      if (free !== name) renamed.set(name.asString(), free);
    }
  }
  return renamed;
}

function renameFonts(field: PDFDict, fonts: Map<string, PDFName>): void {
  // LibreOffice gives each field resources of its own, and some viewers then look only there.
  const own = dictAt(dictAt(field, 'DR'), 'Font');
  for (const [name, font] of own?.entries() ?? []) {
    const free = fonts.get(name.asString());
    if (free && !own?.has(free)) own?.set(free, font);
  }
  const appearance = field.lookup(key('DA'));
  if (!isString(appearance)) return;
  const operators = Buffer.from(appearance.asBytes()).toString('latin1');
  const renamed = operators.replace(/\/[^\s/]+/g, (name) => fonts.get(name)?.asString() ?? name);
  if (renamed !== operators) field.set(key('DA'), stringOf(Buffer.from(renamed, 'latin1')));
}

/** Keeps the copier from the fields that show only on pages which it leaves out. */
export function leaveOutFields(source: PDFDocument, annotations: PDFDict[], copier: Copier): void {
  const shown = new Set(annotations.filter(isWidget).flatMap(withParents));
  for (const field of withKids([...dictsAt(dictAt(source.catalog, 'AcroForm'), 'Fields'), ...shown])) {
    if (!shown.has(field)) copier.leftOut.add(field);
  }
}

/** Adds the source's fields to the target's form. `annotations` are those of the copied pages, in the source. */
export function mergeForm(target: PDFDocument, source: PDFDocument, annotations: PDFDict[], copier: Copier): void {
  const sourceForm = dictAt(source.catalog, 'AcroForm');
  // Careless writers list a widget's field nowhere.
  const tops = annotations.filter(isWidget).flatMap((widget) => withParents(widget).slice(-1));
  const kept = (field: PDFDict): boolean => !copier.leftOut.has(field);
  const refs = [...new Set([...dictsAt(sourceForm, 'Fields'), ...tops])].filter(kept).map((top) => copier.refer(top));
  if (refs.length === 0) return;

  const form = ensureDict(target.catalog, 'AcroForm');
  const fields = refs.map((ref) => target.context.lookup(ref)).filter((field) => field instanceof PDFDict);
  for (const name of ['DA', 'Q'].map(key)) {
    const fallback = sourceForm?.lookup(name);
    for (const field of fields) if (fallback && !field.has(name)) field.set(name, copier.copy(fallback));
  }
  const fonts = mergeResources(form, sourceForm, copier);
  for (const field of withKids(fields)) renameFonts(field, fonts);
  renameClashes(fields, dictsAt(form, 'Fields'));
  appendItems(form, 'Fields', refs);
  const calculated = dictsAt(sourceForm, 'CO').filter(kept);
  appendItems(
    form,
    'CO',
    calculated.map((field) => copier.refer(field)),
  );
  if (sourceForm?.lookup(key('NeedAppearances')) === PDFBool.True) form.set(key('NeedAppearances'), PDFBool.True);
}
