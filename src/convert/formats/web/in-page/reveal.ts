/// <reference lib="dom" />

/**
 * Undoes what would keep text off paper: print rules that hide it, boxes that scroll or clip, lines that never wrap.
 * Pictures that did not load become placeholders. Answers how many of those had content, which is thus unreadable.
 */
export function reveal(): number {
  // No word is this long, but addresses are, and they would stretch their table.
  const UNBROKEN = /\S{50}/;
  // Smaller pictures are spacers and counters, and smaller boxes hide their content on purpose.
  const SPECK = 4;
  const force = (element: HTMLElement, styles: Record<string, string>): void => {
    for (const [name, value] of Object.entries(styles)) element.style.setProperty(name, value, 'important');
  };

  const mendRules = (rules: CSSRuleList, forPrint: boolean, inShadow: boolean): void => {
    for (const rule of Array.from(rules)) {
      if (rule instanceof CSSStyleRule) {
        if (inShadow && /:root|:host/.test(rule.selectorText)) {
          rule.selectorText = rule.selectorText
            .replaceAll(':root', 'html')
            .replace(/:host[\w-]*(\(.*?\))?/g, 'no-host');
        }
        if (forPrint && rule.style.display === 'none') rule.style.removeProperty('display');
        if (forPrint) rule.style.removeProperty('visibility');
      } else if (rule instanceof CSSGroupingRule) {
        const print = rule instanceof CSSMediaRule && rule.media.mediaText.includes('print');
        mendRules(rule.cssRules, forPrint || print, inShadow);
      }
    }
  };

  const placehold = (picture: HTMLImageElement): void => {
    const [width, height] = ['width', 'height'].map((side) => {
      const given = picture.style.getPropertyValue(side) || (picture.getAttribute(side) ?? '');
      return /^[\d.]+(px)?$/.test(given) ? parseFloat(given) : undefined;
    });
    const box = document.createElement('span');
    box.style.cssText = `display: inline-block; box-sizing: border-box; max-width: 100%; vertical-align: middle;
      width: ${width}px; min-height: ${height}px; font: 8pt sans-serif; color: #666; overflow-wrap: anywhere`;
    if (Math.min(width ?? Infinity, height ?? Infinity) > SPECK) {
      box.style.cssText += 'border: 1px dashed #bbb; background: #f6f6f6; padding: 2px; min-width: 14px';
      box.textContent = picture.alt || '\u00a0';
    }
    if (getComputedStyle(picture).display === 'none') picture.remove();
    else picture.replaceWith(box);
  };

  const shadows = Array.from(document.querySelectorAll('section > div')).flatMap((host) => host.shadowRoot ?? []);
  let unreadable = 0;
  for (const root of shadows.length > 0 ? shadows : [document]) {
    for (const sheet of Array.from(root.styleSheets)) {
      mendRules(sheet.cssRules, sheet.media.mediaText.includes('print'), root !== document);
    }
    for (const picture of Array.from(root.querySelectorAll('img'))) {
      if (picture.naturalWidth > 0 || !picture.complete) continue;
      if (picture.src) unreadable++;
      placehold(picture);
    }
    // Everything is measured before anything is changed, since each change would cost a new layout.
    const changes: [HTMLElement, Record<string, string>][] = [];
    for (const element of Array.from(root.querySelectorAll<HTMLElement>('html, body, body *'))) {
      if (!(element instanceof HTMLElement)) continue;
      const style = getComputedStyle(element);
      const change = (styles: Record<string, string>): number => changes.push([element, styles]);
      const isRoot = element.matches('html, body');
      const { clientHeight, clientWidth, scrollHeight, scrollWidth } = element;
      const overflows = scrollHeight > clientHeight + SPECK || scrollWidth > clientWidth + SPECK;
      const clips = style.overflow !== 'visible' || style.contain !== 'none';
      if (isRoot || (clips && overflows && Math.min(clientHeight, clientWidth) > SPECK && element.textContent.trim())) {
        change({ overflow: 'visible', contain: 'none', height: 'auto', 'max-height': 'none' });
        if (style.position === 'absolute') change({ position: 'static' });
      }
      if (isRoot && style.display === 'none') change({ display: 'block' });
      if (style.position === 'fixed' && (root !== document || overflows)) change({ position: 'static' });
      if (style.contentVisibility === 'auto') change({ 'content-visibility': 'visible' });
      if (style.whiteSpace === 'pre') change({ 'white-space': 'pre-wrap', 'overflow-wrap': 'anywhere' });
      if (root !== document && style.getPropertyValue('page') !== 'auto') change({ page: 'auto' });
      if (Array.from(element.childNodes).some((node) => node instanceof Text && UNBROKEN.test(node.data))) {
        change({ 'overflow-wrap': 'anywhere' });
      }
      if (element instanceof HTMLTextAreaElement) change({ 'field-sizing': 'content' });
      if (isRoot) change({ 'overflow-wrap': 'break-word' });
    }
    for (const [element, styles] of changes) force(element, styles);
  }
  return unreadable;
}
