/// <reference lib="dom" />

/** Runs in the tab. Those of the addresses whose picture a visible element of the document shows. */
export function shownPictures(addresses: string[]): string[] {
  const PAINTED = ['background-image', 'list-style-image', 'border-image-source', 'content'];
  const shown = new Set<string>();
  for (const element of Array.from(document.querySelectorAll('*'))) {
    if (!element.checkVisibility({ visibilityProperty: true, opacityProperty: true })) continue;
    const { width, height } = element.getBoundingClientRect();
    const isUnreadable = element instanceof HTMLImageElement && element.naturalWidth === 0;
    if (width * height === 0 || isUnreadable) continue;
    for (const name of ['src', 'href', 'xlink:href']) shown.add(element.getAttribute(name) ?? '');
    for (const pseudo of [null, '::before', '::after']) {
      const style = getComputedStyle(element, pseudo);
      if (pseudo && style.content === 'none') continue;
      const painted = PAINTED.map((name) => style.getPropertyValue(name)).join(' ');
      for (const [address] of painted.matchAll(/(?<=\/)[\w-]+(?="\))/g)) shown.add(address);
    }
  }
  return addresses.filter((address) => shown.has(address));
}
