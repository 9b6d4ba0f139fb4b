import type { PDFDict, PDFDocument } from 'pdf-lib';
import { isWidget } from '../merge/forms.ts';
import { dictAt, dictsAt, itemsAt, key, withKids } from './objects.ts';

/** The fields that hold a signature. */
export function signedFields({ catalog }: PDFDocument): PDFDict[] {
  const fields = withKids(dictsAt(dictAt(catalog, 'AcroForm'), 'Fields'));
  return fields.filter((field) => dictAt(field, 'V')?.has(key('ByteRange')));
}

/** No signature holds in a file that is written anew. What it looked like stays on the page, as a stamp. */
export function removeSignatures(document: PDFDocument): void {
  const { catalog, context } = document;
  // Usage rights and certification are signatures too.
  catalog.delete(key('Perms'));
  const form = dictAt(catalog, 'AcroForm');
  const signed = signedFields(document);
  if (!form || signed.length === 0) return;
  for (const field of signed) {
    const parent = dictAt(field, 'Parent');
    const [owner, list] = parent ? [parent, 'Kids'] : [form, 'Fields'];
    owner.set(key(list), context.obj(itemsAt(owner, list).filter((item) => context.lookup(item) !== field)));
  }
  for (const node of withKids(signed)) {
    for (const name of ['FT', 'T', 'V', 'Lock', 'SV', 'Parent']) node.delete(key(name));
    if (!isWidget(node)) continue;
    node.set(key('Subtype'), key('Stamp'));
    // Viewers draw a stamp of their own for one without an appearance; flag 2 hides it.
    if (!node.has(key('AP'))) node.set(key('F'), context.obj(2));
  }
  form.delete(key('SigFlags'));
  catalog.delete(key('DSS'));
}
