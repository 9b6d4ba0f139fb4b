import type { PDFDocument, PDFObject } from 'pdf-lib';
import { appendItems, dictAt, ensureDict, itemsAt, textAt } from '../file/objects.ts';
import type { Copier } from './copier.ts';

/** Adds the source's optional content to the target's, so that hidden layers stay hidden. */
export function mergeLayers(target: PDFDocument, source: PDFDocument, copier: Copier): void {
  const properties = dictAt(source.catalog, 'OCProperties');
  const layers = itemsAt(properties, 'OCGs');
  if (layers.length === 0) return;
  const copy = (items: PDFObject[]): PDFObject[] => items.map((item) => copier.copy(item));
  const merged = ensureDict(target.catalog, 'OCProperties');
  appendItems(merged, 'OCGs', copy(layers));

  const [own, defaults] = [dictAt(properties, 'D'), ensureDict(merged, 'D')];
  const on = new Set(itemsAt(own, 'ON'));
  const off = textAt(own, 'BaseState') === 'OFF' ? layers.filter((layer) => !on.has(layer)) : itemsAt(own, 'OFF');
  appendItems(defaults, 'OFF', copy(off));
  for (const list of ['Order', 'AS', 'RBGroups', 'Locked']) appendItems(defaults, list, copy(itemsAt(own, list)));
}
