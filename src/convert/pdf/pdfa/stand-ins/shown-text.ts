import { PDFArray, PDFDict, PDFName, PDFStream, type PDFDocument } from 'pdf-lib';
import { dictAt, isString } from '../../file/objects.ts';
import { drawingOf, isDrawing, operationsOf } from '../../file/operations.ts';
import { dictOf, reachable } from '../../file/walk.ts';

type Shown = Map<PDFDict, Uint8Array[]>;

function collect(owner: PDFDict | PDFStream, shown: Shown): void {
  const dict = owner instanceof PDFStream ? owner.dict : owner;
  const fonts = dictAt(dictAt(dict, 'Resources'), 'Font');
  if (!fonts) return;
  const saved: (PDFDict | undefined)[] = [];
  let font: PDFDict | undefined;
  for (const { operator, operands } of operationsOf(drawingOf(owner), dict.context)) {
    const [first] = operands;
    if (operator === 'q') saved.push(font);
    else if (operator === 'Q') font = saved.pop();
    else if (operator === 'Tf') {
      font = first instanceof PDFName ? dictOf(fonts.lookup(first)) : undefined;
      if (font && !shown.has(font)) shown.set(font, []);
    } else if (font && /^(Tj|TJ|'|")$/.test(operator)) {
      const values = operands.flatMap((operand) => (operand instanceof PDFArray ? operand.asArray() : operand));
      for (const value of values) if (isString(value)) shown.get(font)?.push(value.asBytes());
    }
  }
}

/** Each font that a page, a form, a pattern or an appearance selects, with the strings that are shown in it. */
export function shownText(document: PDFDocument): Shown {
  const pages = document.getPages().map(({ node }) => node);
  const shown: Shown = new Map();
  for (const owner of [...pages, ...reachable(document.context, pages).filter(isDrawing)]) {
    try {
      collect(owner, shown);
    } catch {
      // The check reports the damage.
    }
  }
  return shown;
}
