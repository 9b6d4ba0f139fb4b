import { PDFDict, PDFName, PDFStream, type PDFObject } from 'pdf-lib';
import { dictAt, key } from '../file/objects.ts';
import { drawingOf, isDrawing, operationsOf } from '../file/operations.ts';

function namesUsed(owner: PDFDict | PDFStream, { context }: PDFDict): Set<PDFObject> | undefined {
  const names = new Set<PDFObject>(['DefaultGray', 'DefaultRGB', 'DefaultCMYK'].map(key));
  try {
    for (const { operands } of operationsOf(drawingOf(owner), context)) {
      const values = operands.flatMap((operand) => (operand instanceof PDFDict ? operand.values() : operand));
      for (const value of values) if (value instanceof PDFName) names.add(value);
    }
    return names;
  } catch {
    // The check reports the damage.
    return undefined;
  }
}

/**
 * Gives a drawing, and those within it, resources of its own, and only those that it uses. Many writers share one
 * list among all pages, so that a forbidden picture on one page would count against each.
 */
export function trimResources(owner: PDFDict | PDFStream, done: Set<PDFObject>, inherited?: PDFDict): void {
  if (done.has(owner)) return;
  done.add(owner);
  const dict = owner instanceof PDFStream ? owner.dict : owner;
  const { context } = dict;
  const all = dictAt(dict, 'Resources') ?? inherited;
  const used = namesUsed(owner, dict);
  if (!used) return;
  const trimmed = context.obj({});
  for (const kind of ['Font', 'XObject', 'ExtGState', 'ColorSpace', 'Pattern', 'Shading', 'Properties']) {
    const list = dictAt(all, kind);
    const kept = (list?.entries() ?? []).filter(([name]) => used.has(name));
    if (kept.length > 0) trimmed.set(key(kind), PDFDict.fromMapWithContext(new Map(kept), context));
    for (const [, value] of kept) {
      const inner = context.lookup(value);
      if (isDrawing(inner)) trimResources(inner, done, all);
    }
  }
  dict.set(key('Resources'), trimmed);
}
