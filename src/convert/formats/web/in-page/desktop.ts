/// <reference lib="dom" />

/** A page is as narrow as a phone's screen. This has style rules choose as they would in a desktop's window. */
export function styleAsOnDesktop(): void {
  const WINDOW_WIDTH = 900;
  const PIXELS: Record<string, number> = { px: 1, pt: 96 / 72, em: 16, rem: 16 };
  const verdict = (holds: boolean): string => (holds ? '(min-width: 0px)' : '(max-width: 0px)');

  /** For one condition in brackets, such as `(max-width: 40em)` or `(320px <= width < 600px)`. */
  const decide = (condition: string): string => {
    if (condition.includes('orientation')) return verdict(condition.includes('landscape'));
    if (!condition.includes('width')) return condition;
    const terms = condition
      .slice(1, -1)
      .replace(/(min|max)-(?:device-)?width:/, (_, bound) => (bound === 'min' ? 'width >=' : 'width <='))
      .split(/\s*([<>]=?)\s*/);
    const pixelsAt = (index: number): number => {
      const term = terms[index] ?? '';
      return term.endsWith('width') ? WINDOW_WIDTH : parseFloat(term) * (PIXELS[term.replace(/^[\d.]+/, '')] ?? 1);
    };
    const holdsAt = (term: string, index: number): boolean => {
      if (index % 2 === 0) return true;
      const difference = pixelsAt(index - 1) - pixelsAt(index + 1);
      if (difference === 0) return term.endsWith('=');
      return term.startsWith('<') ? difference < 0 : difference > 0;
    };
    return terms.length > 1 ? verdict(terms.every(holdsAt)) : condition;
  };

  const mend = (media: MediaList): void => {
    // Rules for paper know how wide it is.
    if (/print/.test(media.mediaText) && !/screen/.test(media.mediaText)) return;
    const decided = media.mediaText.replace(/\([^()]*\)/g, decide);
    if (decided !== media.mediaText) media.mediaText = decided;
  };

  const mendRules = (rules: CSSRuleList): void => {
    for (const rule of Array.from(rules)) {
      if (rule instanceof CSSMediaRule) mend(rule.media);
      if (rule instanceof CSSGroupingRule) mendRules(rule.cssRules);
    }
  };

  const shadows = Array.from(document.querySelectorAll('section > div')).flatMap((host) => host.shadowRoot ?? []);
  for (const root of shadows.length > 0 ? shadows : [document]) {
    for (const sheet of Array.from(root.styleSheets)) {
      mend(sheet.media);
      mendRules(sheet.cssRules);
    }
  }
}
