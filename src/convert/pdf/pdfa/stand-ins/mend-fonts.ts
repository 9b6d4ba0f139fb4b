import type { PDFDict, PDFDocument } from 'pdf-lib';
import { dictAt, dictsAt, key, textAt } from '../../file/objects.ts';
import { dictOf } from '../../file/walk.ts';
import { programFileOf } from '../fonts.ts';
import { mendCompactFont } from './own-outlines.ts';
import { shownText } from './shown-text.ts';
import { standInForComposite, standInForSimple } from './stand-ins.ts';

/** What is typed into a field later needs the whole font, so the form keeps the one that it had. */
function keepFontsOfForm({ catalog, context }: PDFDocument, shown: Map<PDFDict, unknown>): void {
  const fonts = dictAt(dictAt(dictAt(catalog, 'AcroForm'), 'DR'), 'Font');
  for (const name of fonts?.keys() ?? []) {
    const font = dictOf(fonts?.lookup(name));
    if (font && shown.has(font) && !font.has(key('DescendantFonts'))) {
      fonts?.set(name, context.register(font.clone()));
    }
  }
}

/**
 * Embeds stand-ins and mends programs, without a change to what the pages say or where.
 * Each drawing must have resources of its own, as `mend` leaves them.
 */
export function mendFonts(document: PDFDocument): void {
  const shown = shownText(document);
  keepFontsOfForm(document, shown);
  for (const [font, strings] of shown) {
    if (textAt(font, 'Subtype') === 'Type3') continue;
    const [shared] = dictsAt(font, 'DescendantFonts');
    if (programFileOf(shared ?? font)) {
      mendCompactFont(font, strings);
      continue;
    }
    // Another font may show other characters of the same descendant.
    const inner = shared?.clone();
    if (inner) standInForComposite(font, inner, strings);
    else standInForSimple(font, strings);
    if (inner && programFileOf(inner))
      font.set(key('DescendantFonts'), font.context.obj([font.context.register(inner)]));
  }
}
