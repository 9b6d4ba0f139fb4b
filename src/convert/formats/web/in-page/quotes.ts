/// <reference lib="dom" />

/** Where quotations within quotations would leave their text too little room, each level gets only a thin bar. */
export function narrowQuotes(): void {
  const MOST_INDENT = innerWidth / 3;
  const WIDEST_STEP = 12;
  const NARROWEST_STEP = 4;
  const SIDES = ['margin-left', 'margin-right', 'padding-left', 'padding-right', 'border-left-width'];

  /** Mail programs quote with a blockquote, or with a box that has a bar at its side. */
  const isQuote = (element: Element, style: CSSStyleDeclaration): boolean =>
    element.localName === 'blockquote' ||
    (parseFloat(style.borderInlineStartWidth) > 0 && parseFloat(style.borderInlineEndWidth) === 0);

  const shadows = Array.from(document.querySelectorAll('section > div')).flatMap((host) => host.shadowRoot ?? []);
  for (const root of shadows.length > 0 ? shadows : [document]) {
    const quotes = new Map<HTMLElement, { depth: number; indent: number }>();
    let deepest = 0;
    let widest = 0;
    for (const element of Array.from(root.querySelectorAll<HTMLElement>('blockquote, div'))) {
      const style = getComputedStyle(element);
      if (!isQuote(element, style)) continue;
      let outer = element.parentElement;
      while (outer && !quotes.has(outer)) outer = outer.parentElement;
      const around = (outer && quotes.get(outer)) ?? { depth: 0, indent: 0 };
      const own = SIDES.reduce((sum, side) => sum + (parseFloat(style.getPropertyValue(side)) || 0), 0);
      quotes.set(element, { depth: around.depth + 1, indent: around.indent + own });
      deepest = Math.max(deepest, around.depth + 1);
      if (outer) widest = Math.max(widest, around.indent + own);
    }
    if (widest <= MOST_INDENT) continue;
    const step = Math.max(NARROWEST_STEP, Math.min(WIDEST_STEP, MOST_INDENT / deepest));
    for (const [{ style }, { depth }] of quotes) {
      const hasRoom = depth * step <= MOST_INDENT + 1;
      style.setProperty('margin-inline', '0', 'important');
      style.setProperty('padding-inline', hasRoom ? `${step - 1}px 0` : '0', 'important');
      style.setProperty('border-inline-start', hasRoom ? '1px solid #b0b0b0' : 'none', 'important');
    }
  }
}
