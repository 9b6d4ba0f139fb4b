import { PIXELS_PER_POINT, type Tab } from '../../engines/chromium/tab.ts';
import { clearBlanks } from './in-page/blanks.ts';
import { splitColumns } from './in-page/columns.ts';
import { restoreContrast } from './in-page/contrast.ts';
import { styleAsOnDesktop } from './in-page/desktop.ts';
import { fit } from './in-page/fit.ts';
import { narrowQuotes } from './in-page/quotes.ts';
import { reveal } from './in-page/reveal.ts';
import { translateSigns } from './in-page/signs.ts';
import { fitWideBoxes } from './in-page/wide.ts';
import { SIGN_TABLES } from './sign-tables.ts';

/**
 * Readies the tab's document for pages of the window's size, of which the first has only `firstHeight` points.
 * Answers how many of its pictures are unreadable.
 */
export async function layOut(tab: Tab, firstHeight: number): Promise<number> {
  // The tab runs these in order.
  const [, , , , unreadable] = await Promise.all([
    tab.run(styleAsOnDesktop),
    tab.run(translateSigns, SIGN_TABLES),
    tab.run(narrowQuotes),
    tab.run(clearBlanks),
    tab.run(reveal),
    tab.run(restoreContrast),
    tab.run(fit, firstHeight * PIXELS_PER_POINT, fitWideBoxes, splitColumns),
  ]);
  return unreadable;
}
