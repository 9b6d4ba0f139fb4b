/// <reference lib="dom" />

/**
 * Drops the empty lines at the end of each body, and keeps other empty paragraphs from drawing their spaces. A page
 * that has only those then draws nothing, and can be told from the rest.
 */
export function clearBlanks(): void {
  const BLANK = /^[\s\u200b-\u200d]*$/;
  const PLAIN = 'body, div, p, span, font, br, b, i, a, blockquote, center, o\\:p';

  const drawsNoBox = (element: Element): boolean => {
    if (!element.matches(PLAIN)) return false;
    const { backgroundColor, backgroundImage, borderWidth } = getComputedStyle(element);
    const isClear = /^rgba\(0, 0, 0, 0\)$|^rgb\(255, 255, 255\)$/.test(backgroundColor) && backgroundImage === 'none';
    const writes = ['::before', '::after'].some((pseudo) => getComputedStyle(element, pseudo).content !== 'none');
    return isClear && borderWidth === '0px' && !writes;
  };

  /** Answers whether nothing is left in it. */
  const trimEnd = (parent: Element): boolean => {
    for (const node of Array.from(parent.childNodes).reverse()) {
      if (node instanceof Element && node.localName === 'style') continue;
      const isEmpty =
        node instanceof Element ? node.matches(PLAIN) && trimEnd(node) && drawsNoBox(node) : isBlank(node);
      if (!isEmpty) return false;
      // A style sheet inside it still counts.
      if (node instanceof HTMLElement) node.style.setProperty('display', 'none', 'important');
      else if (drawsNoBox(parent)) node.remove();
    }
    return true;
  };

  const isBlank = (node: Node): boolean => BLANK.test(node.textContent ?? '');

  const hideSpaces = (body: Element): void => {
    for (const block of Array.from(body.querySelectorAll('p, div:not(:has(div, p)), td:not(:has(td, div, p))'))) {
      if (!isBlank(block)) continue;
      const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
      const spaces: Text[] = [];
      while (walker.nextNode()) spaces.push(walker.currentNode as Text);
      // Underlined spaces are a line to write on.
      for (const space of spaces.filter((it) => /[^ \t\n]/.test(it.data) && !it.parentElement?.closest('u'))) {
        const veil = document.createElement('blank-space');
        veil.style.visibility = 'hidden';
        space.replaceWith(veil);
        veil.append(space);
      }
    }
  };

  const shadows = Array.from(document.querySelectorAll('section > div')).flatMap((host) => host.shadowRoot ?? []);
  for (const root of shadows.length > 0 ? shadows : [document]) {
    const body = root.querySelector('body');
    if (!body) continue;
    trimEnd(body);
    hideSpaces(body);
  }
}
