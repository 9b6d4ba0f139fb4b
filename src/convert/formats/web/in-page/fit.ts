/// <reference lib="dom" />
import type { SplitColumns } from './columns.ts';
import type { FitWideBoxes } from './wide.ts';

/**
 * Shrinks or wraps what is larger than the window, which has the size of a page. The first has only `firstHeight`.
 * `fitWideBoxes` is that of `wide.ts`, and `splitColumns` that of `columns.ts`.
 */
export function fit(firstHeight: number, fitWideBoxes: FitWideBoxes, splitColumns: SplitColumns): void {
  // Rather than shrink a whole body below this share of its size, what is placed far out moves into the text.
  const LEGIBLE = 0.6;
  // A picture gives up at most this much of its height in order to start on the first page.
  const LEAST_PICTURE = 0.3;
  // For the line that a picture stands on, and the margins around it.
  const SLACK = 24;
  const force = (element: HTMLElement, styles: Record<string, string>): void => {
    for (const [name, value] of Object.entries(styles)) element.style.setProperty(name, value, 'important');
  };
  const box = (element: Element): DOMRect => element.getBoundingClientRect();
  const shrink = (element: HTMLElement, factor: number): void =>
    force(element, { zoom: String(Number(getComputedStyle(element).zoom) * factor) });
  const measure = (root: ParentNode, selector: string): [HTMLElement, DOMRect][] =>
    Array.from(root.querySelectorAll<HTMLElement>(selector), (element) => [element, box(element)]);
  const widthFor = ({ left, right }: DOMRect): number =>
    Math.max(innerWidth / 2, Math.min(innerWidth, left < 0 ? right : innerWidth - left));

  const declaredWidth = (element: Element): number => {
    const table = element.parentElement?.closest('table');
    if (!table) return 0;
    const declared = (table.style.width || table.getAttribute('width')) ?? '';
    return Math.max(/^[\d.]+(px)?$/.test(declared) ? parseFloat(declared) : 0, declaredWidth(table));
  };

  const fitPictures = (root: ParentNode): void => {
    for (const [picture, rect] of measure(root, 'img, svg:not(svg svg)')) {
      const { width, height, top } = rect;
      // A banner that was made for its table shrinks along with it.
      const room = Math.max(widthFor(rect), declaredWidth(picture));
      let factor = Math.min(1, room / width, (innerHeight - SLACK) / height);
      const onFirstPage = (firstHeight - top - SLACK) / height;
      if (top < firstHeight / 3 && onFirstPage > factor * LEAST_PICTURE) factor = Math.min(factor, onFirstPage);
      if (factor > 0.999) continue;
      force(picture, { width: `${width}px`, height: `${height}px`, 'max-width': 'none', 'max-height': 'none' });
      shrink(picture, factor);
    }
  };

  const letBreak = (root: ParentNode): void => {
    const tall = measure(root, 'body *').filter(([, { top, height }]) =>
      top < firstHeight / 3 ? top + height > firstHeight && height > firstHeight / 3 : height > innerHeight,
    );
    const displays = tall.map(([element]) => getComputedStyle(element).display);
    tall.forEach(([element], index) => {
      if (element.matches('img, svg, svg *')) return;
      force(element, { 'break-inside': 'auto' });
      // A box within a line of text cannot be split over pages.
      const display = /^inline-(\w+)/.exec(displays[index] ?? '')?.[1];
      if (display) force(element, { display });
    });
  };

  const isFarOut = (element: Element, { right }: DOMRect): boolean =>
    right * LEGIBLE > innerWidth && element instanceof HTMLElement;

  const fitRoot = (root: ParentNode, frame: Element): void => {
    const html = root.querySelector('html');
    if (!html) return;
    fitPictures(root);
    fitWideBoxes(html, splitColumns);
    const top = Math.max(0, box(frame).top);
    const strays = measure(root, 'html, body, body *').filter(
      ([element, rect]) => rect.width > 1 && (rect.top < top - 2 || rect.left < -2 || isFarOut(element, rect)),
    );
    for (const [element] of strays) {
      force(element, { 'margin-top': '0', 'margin-left': '0', position: 'static', transform: 'none' });
    }
    // Boxes whose width is a share of the page grow again as the rest shrinks, so once may not be enough.
    for (let round = 0; round < 3; round++) {
      const rects = measure(root, 'body *').map(([, rect]) => rect);
      const needed = rects.reduce((most, { left }) => Math.max(most, innerWidth - left), frame.scrollWidth);
      if (needed <= innerWidth + 1) break;
      shrink(html, innerWidth / (needed + 1));
    }
    letBreak(root);
    // What is positioned adds nothing to the height of its section, which would clip it.
    if (root !== document && frame.scrollHeight > frame.clientHeight) {
      force(frame as HTMLElement, { 'min-height': `${frame.scrollHeight}px` });
    }
  };

  const hosts = Array.from(document.querySelectorAll('section > div')).filter((host) => host.shadowRoot);
  for (const { shadowRoot, parentElement } of hosts)
    if (shadowRoot && parentElement) fitRoot(shadowRoot, parentElement);
  if (hosts.length === 0) fitRoot(document, document.scrollingElement ?? document.documentElement);
}
