import { PIXELS_PER_POINT, type Tab } from '../../engines/chromium/tab.ts';
import { restoreContrast } from './in-page/contrast.ts';
import { fit } from './in-page/fit.ts';
import { reveal } from './in-page/reveal.ts';

/**
 * Readies the tab's document for pages of the window's size, of which the first has only `firstHeight` points.
 * Answers how many of its pictures are unreadable.
 */
export async function layOut(tab: Tab, firstHeight: number): Promise<number> {
  const [unreadable] = await Promise.all([
    tab.run(reveal),
    tab.run(restoreContrast),
    tab.run(fit, firstHeight * PIXELS_PER_POINT),
  ]);
  return unreadable;
}
