/// <reference lib="dom" />
// Brings each table or box that is wider than the page down to its width, by the mildest means that keeps its text at
// 6 pt or more: shrinking it, dropping the widths that it asks for, or continuing a table in groups of columns.
import type { SplitColumns } from './columns.ts';

export type FitWideBoxes = typeof fitWideBoxes;

export function fitWideBoxes(html: HTMLElement, splitColumns: SplitColumns): void {
  // 6 pt in pixels, and a little more against rounding.
  const LEAST_FONT = 8.05;
  // Smaller text is a spacer or a preview, and meant not to be seen.
  const SPECK = 2;
  // How far a box shrinks as a whole: any box, one that was designed for its width, and one that nothing else helps.
  const [SLIGHTLY, AS_DESIGNED, AT_MOST] = [0.8, 0.64, 0.5];
  const force = (element: HTMLElement, styles: Record<string, string>): void => {
    for (const [name, value] of Object.entries(styles)) element.style.setProperty(name, value, 'important');
  };
  const widthOf = (element: Element): number => element.getBoundingClientRect().width;
  const within = (element: Element, selector = '*'): HTMLElement[] =>
    Array.from(element.querySelectorAll(selector)).filter((it) => it instanceof HTMLElement);
  const hasOwnWidth = (element: Element): boolean =>
    ['width', 'min-width'].some((name) => /^[1-9][\d.]*px$/.test(String(element.computedStyleMap().get(name))));

  /** The elements that hold text, with its size on paper. */
  const textsIn = (box: HTMLElement): { element: HTMLElement; size: number; length: number }[] =>
    [box, ...within(box)].flatMap((element) => {
      const texts = Array.from(element.childNodes, (node) => (node instanceof Text ? node.data.trim() : ''));
      const { length } = texts.join('');
      const size = length > 0 ? parseFloat(getComputedStyle(element).fontSize) : 0;
      return size >= SPECK ? [{ element, size: size * element.currentCSSZoom, length }] : [];
    });

  /** Text that has grown or wrapped anew must not be cut off by the boxes around it. */
  const unclip = (elements: HTMLElement[]): void => {
    const clipping = elements.filter((element) => {
      const { clientHeight, clientWidth, scrollHeight, scrollWidth } = element;
      const overflows = scrollHeight > clientHeight + 1 || scrollWidth > clientWidth + 1;
      // A box without room hides its content on purpose.
      const hasRoom = Math.min(clientHeight, clientWidth) > 2 * SPECK;
      return overflows && hasRoom && getComputedStyle(element).overflow !== 'visible' && element.textContent.trim();
    });
    for (const element of clipping) force(element, { overflow: 'visible', height: 'auto', 'max-height': 'none' });
  };

  /** Makes all text large enough to be shrunk by this factor. */
  const enlargeText = (box: HTMLElement, factor: number): void => {
    const small = textsIn(box).filter(({ size }) => size * factor < LEAST_FONT - 0.05);
    const changes = small.map(({ element }) => {
      const size = LEAST_FONT / factor / element.currentCSSZoom;
      const isTight = parseFloat(getComputedStyle(element).lineHeight) < size;
      return [element, { 'font-size': `${size}px`, ...(isTight && { 'line-height': 'normal' }) }] as const;
    });
    for (const [element, styles] of changes) force(element, styles);
    if (changes.length > 0) unclip(within(box));
  };

  const mostTextSurvives = (box: HTMLElement, factor: number): boolean =>
    textsIn(box).reduce((sum, { size, length }) => sum + (size * factor < LEAST_FONT ? -length : length), 0) >= 0;

  const shrink = (box: HTMLElement, factor: number): void => {
    const width = `${widthOf(box) / box.currentCSSZoom}px`;
    force(box, { width, 'max-width': 'none', 'box-sizing': 'border-box' });
    force(box, { zoom: String(Number(getComputedStyle(box).zoom) * factor) });
  };

  /** Answers whether the box fits now. */
  const shrinkLegibly = (box: HTMLElement, room: number, leastFactor: number): boolean => {
    // Small print that is enlarged may widen the box again.
    for (let round = 0; round < 3; round++) {
      const width = widthOf(box);
      if (width <= room + 1) return true;
      const factor = (room - 1) / width;
      if (factor < leastFactor || (factor < SLIGHTLY && !mostTextSurvives(box, factor))) return false;
      enlargeText(box, factor);
      if (widthOf(box) > width + 1) continue;
      shrink(box, factor);
      return true;
    }
    return false;
  };

  /** A table may be wide only because it fills a cell that something else has widened. */
  const leastWidth = (element: HTMLElement): number => {
    if (hasOwnWidth(element) || element.matches('img')) return widthOf(element);
    if (!(element instanceof HTMLTableElement)) return 0;
    const { cssText } = element.style;
    force(element, { width: 'min-content' });
    const width = widthOf(element);
    element.style.cssText = cssText;
    return width;
  };

  const isBox = (element: Element): boolean =>
    element.matches('img') || !/^(inline|table-.*|none|contents)$/.test(getComputedStyle(element).display);

  const fitInside = (parent: Element, roomFor: (child: Element) => number): void => {
    for (const child of Array.from(parent.children)) {
      if (!(child instanceof HTMLElement)) continue;
      const room = roomFor(child);
      if (widthOf(child) > room + 1 && isBox(child) && leastWidth(child) > room + 1) fitBox(child, room);
      else fitInside(child, roomFor);
    }
  };

  const dropWidths = (table: HTMLTableElement): void => {
    const cells = Array.from(table.rows).flatMap((row) => Array.from(row.cells));
    for (const element of [table, ...cells, ...within(table, ':scope > colgroup, :scope > colgroup > col')]) {
      force(element, { width: 'auto', 'min-width': '0' });
    }
  };

  const wrap = (box: HTMLElement, styles: Record<string, string> = {}): void => {
    for (const element of [box, ...within(box)]) force(element, { 'text-wrap-mode': 'wrap', ...styles });
  };

  const fitTable = (table: HTMLTableElement, room: number): void => {
    // What the table's own borders and padding take.
    const gutter = Math.min(24, room / 8);
    dropWidths(table);
    fitInside(table, () => room - gutter);
    for (const cell of within(table, ':scope > * > tr > *').filter((it) => widthOf(it) > room / 2)) wrap(cell);
    unclip(within(table));
    if (shrinkLegibly(table, room, AT_MOST)) return;
    for (const group of splitColumns(table, room)) {
      if (shrinkLegibly(group, room, AT_MOST)) continue;
      wrap(group, { 'overflow-wrap': 'anywhere' });
      if (widthOf(group) > room + 1) shrink(group, (room - 1) / widthOf(group));
    }
  };

  const fitBox = (box: HTMLElement, room: number): void => {
    if (box instanceof HTMLImageElement) return shrink(box, (room - 1) / widthOf(box));
    if (shrinkLegibly(box, room, hasOwnWidth(box) ? AS_DESIGNED : SLIGHTLY)) return;
    if (box instanceof HTMLTableElement) return fitTable(box, room);
    const width = `${(room - 1) / box.currentCSSZoom}px`;
    force(box, { 'min-width': '0', 'max-width': width, 'box-sizing': 'border-box' });
    fitInside(box, () => room - 1);
    unclip([box, ...within(box)]);
  };

  const roomOnPage = (element: Element): number => {
    const { left, right } = element.getBoundingClientRect();
    return Math.max(innerWidth / 2, Math.min(innerWidth, left < 0 ? right : innerWidth - left));
  };

  const body = html.querySelector('body');
  if (!body) return;
  enlargeText(body, 1);
  fitInside(html, roomOnPage);
  if (Math.max(html.scrollWidth, body.scrollWidth) <= innerWidth + 1) return;
  // What still juts out is a line that may not wrap, or a row of boxes.
  const juts = (element: Element): boolean =>
    element.scrollWidth > element.clientWidth + 1 || widthOf(element) > roomOnPage(element) + 1;
  for (const element of [body, ...within(body, ':not(table, table *)')].filter(juts)) {
    force(element, { 'text-wrap-mode': 'wrap', 'flex-wrap': 'wrap' });
  }
}
