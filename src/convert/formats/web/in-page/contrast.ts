/// <reference lib="dom" />

/** Gives a readable colour to text that has the colour of its ground: white text whose stationery or picture is not there. */
export function restoreContrast(): void {
  // Out of 255. Faint grey footers differ by several times this.
  const LEAST_DIFFERENCE = 12;
  const channels = (colour: string): number[] =>
    colour.startsWith('rgb') ? (colour.match(/[\d.]+/g) ?? []).map(Number) : [];

  /** Nothing where a picture may lie behind the text. */
  const groundOf = (element: Element | null): number[] | undefined => {
    if (!element) return [255, 255, 255];
    const { backgroundColor, backgroundImage, position } = getComputedStyle(element);
    if (position === 'absolute' || /gradient|data:|picture-\d/.test(backgroundImage)) return undefined;
    const colour = channels(backgroundColor);
    if (colour[3] === 0) return groundOf(element.parentElement);
    return colour.length === 3 ? colour : undefined;
  };

  const shadows = Array.from(document.querySelectorAll('section > div')).flatMap((host) => host.shadowRoot ?? []);
  const changes: [HTMLElement, string][] = [];
  for (const root of shadows.length > 0 ? shadows : [document]) {
    for (const element of Array.from(root.querySelectorAll('body, body *'))) {
      const hasText = Array.from(element.childNodes).some((node) => node instanceof Text && node.data.trim());
      const ground = hasText && element instanceof HTMLElement ? groundOf(element) : undefined;
      if (!ground) continue;
      const { color, fontSize } = getComputedStyle(element);
      const ink = channels(color);
      const unseen = ground.every((value, at) => Math.abs(value - (ink[at] ?? NaN)) < LEAST_DIFFERENCE);
      // Specks of text are spacers and previews, which are meant not to be seen.
      if (unseen && parseFloat(fontSize) > 4)
        changes.push([element as HTMLElement, (ground[1] ?? 0) > 127 ? 'black' : 'white']);
    }
  }
  for (const [element, colour] of changes) element.style.setProperty('color', colour, 'important');
}
