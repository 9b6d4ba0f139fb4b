/// <reference lib="dom" />
// The functions of this folder run in Chromium, through `Tab.run`.

/**
 * Puts each body into a shadow tree of its own, where its style sheets reach nothing else and `@page` has no effect.
 * The section around it clips what it paints, and is out of reach even for `:host`.
 */
export function mountBodies(bodies: string[]): void {
  for (const html of bodies) {
    const host = document.body
      .appendChild(document.createElement('section'))
      .appendChild(document.createElement('div'));
    host.attachShadow({ mode: 'open' }).append(new DOMParser().parseFromString(html, 'text/html').documentElement);
  }
}

/** The room, in CSS pixels, that the document's `@page` rules take from the paper across and down, at the most. */
export function readPageRules(margin: number, keepSize: boolean): { ownSize: boolean; across: number; down: number } {
  const within = (rules: CSSRuleList): CSSPageRule[] =>
    Array.from(rules).flatMap((rule) =>
      rule instanceof CSSPageRule ? [rule] : rule instanceof CSSGroupingRule ? within(rule.cssRules) : [],
    );
  const rules = Array.from(document.styleSheets).flatMap((sheet) => within(sheet.cssRules));
  if (!keepSize) for (const { style } of rules) style.removeProperty('size');
  const probe = document.documentElement.appendChild(document.createElement('div'));
  const room = (...sides: string[]): number => {
    const sums = rules.map(({ style }) => {
      const lengths = sides.map((side) => style.getPropertyValue(`margin-${side}`) || `${margin}px`);
      probe.style.cssText = `all: initial; display: block; width: calc(${lengths.join(' + ')})`;
      return probe.style.width === 'initial' ? 2 * margin : probe.offsetWidth;
    });
    return sums.length > 0 ? Math.max(...sums) : 2 * margin;
  };
  const ownSize = rules.some(({ style }) => style.getPropertyValue('size') !== '');
  const result = { ownSize, across: room('left', 'right'), down: room('top', 'bottom') };
  probe.remove();
  return result;
}
