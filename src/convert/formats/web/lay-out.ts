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
export function layOut(tab: Tab, firstHeight: number): Promise<number> {
  const steps = {
    styleAsOnDesktop,
    translateSigns,
    narrowQuotes,
    clearBlanks,
    reveal,
    restoreContrast,
    fit,
    fitWideBoxes,
    splitColumns,
  };
  // All in one call, since each call costs more than most of these steps do.
  return tab.run(
    (page, tables, height) => {
      page.styleAsOnDesktop();
      page.translateSigns(tables);
      page.narrowQuotes();
      page.clearBlanks();
      const unreadable = page.reveal();
      page.restoreContrast();
      page.fit(height, page.fitWideBoxes, page.splitColumns);
      return unreadable;
    },
    steps,
    SIGN_TABLES,
    firstHeight * PIXELS_PER_POINT,
  );
}
