// Says how many pages plain HTML has at least, before Chromium spends minutes on it. It never says more than the truth.
// A style sheet can hide or shrink anything, so it gives up on one, and on any element or attribute that it does not know.
import { Parser } from 'htmlparser2';

const BLOCKS = new Set(['html', 'body', 'div', 'p', 'br', 'h1', 'h2', 'h3', 'h4']);
const OTHERS = new Set(['head', 'title', 'meta', 'a', 'b', 'i', 'u', 'em', 'strong', 'span']);
const HARMLESS_ATTRIBUTE = /^(id|class|lang|href|charset|name|content|http-equiv|xmlns)$/;
const PAGE_BREAK = /^\s*(break-(before|after)\s*:\s*page|page-break-(before|after)\s*:\s*always)[\s;]*$/i;
// A word that is wider than the page may shrink the whole document.
const LONG_WORD_LENGTH = 25;
const LONG_WORD = new RegExp(`[^ \\t\\r\\n]{${LONG_WORD_LENGTH}}`);

// Deeper elements are flattened before they are printed.
const DEEPEST = 250;

class Unsure extends Error {}

/** `room` is the height between the margins, in font sizes. A line is at least one high, and so is a paragraph's gap. */
export function leastHtmlPages(html: string, room: number): number {
  let breaks = 0;
  let height = 0;
  let isBreakDue = false;
  let word = '';
  let hasLongWord = false;
  let isLineOpen = false;
  let hasTextSinceGap = false;
  const open: { name: string; breaksAfter: boolean }[] = [];

  const endLine = (name: string): void => {
    if (!BLOCKS.has(name)) return;
    isLineOpen = false;
    word = '';
    if (name !== 'p' || !hasTextSinceGap) return;
    hasTextSinceGap = false;
    height++;
  };
  const parser = new Parser({
    onopentag(name, { style, ...attributes }): void {
      const isBreak = (name === 'p' || name === 'div') && PAGE_BREAK.test(style ?? '');
      const isKnown = (BLOCKS.has(name) || OTHERS.has(name)) && (style === undefined || isBreak);
      if (!isKnown || !Object.keys(attributes).every((one) => HARMLESS_ATTRIBUTE.test(one))) throw new Unsure();
      if (open.length > DEEPEST) throw new Unsure();
      const side = isBreak ? /before|after/i.exec(style ?? '')?.[0].toLowerCase() : undefined;
      isBreakDue ||= side === 'before';
      open.push({ name, breaksAfter: side === 'after' });
      endLine(name);
    },
    onclosetag(name): void {
      if (open.pop()?.breaksAfter) isBreakDue = true;
      endLine(name);
    },
    ontext(text): void {
      if (open.at(-1)?.name === 'title') return;
      hasLongWord ||= LONG_WORD.test(word + text);
      word = (word + text).slice(-LONG_WORD_LENGTH);
      if (isLineOpen || !/[\p{L}\p{N}]/u.test(text)) return;
      if (isBreakDue && height > 0) breaks++;
      isBreakDue = false;
      isLineOpen = hasTextSinceGap = true;
      height++;
    },
  });
  try {
    parser.end(html);
  } catch (error) {
    if (error instanceof Unsure) return 1;
    throw error;
  }
  // The gap at the foot of a page takes no room.
  return Math.max(breaks + 1, hasLongWord ? 1 : Math.ceil(height / (room + 1)));
}
