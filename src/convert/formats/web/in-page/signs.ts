/// <reference lib="dom" />

/** By the lower-cased name of a font: the sign that it draws for each character. */
export type SignTables = Record<string, Record<string, string>>;

/** Puts the Unicode signs in place of letters in Symbol, Wingdings and their kin, which Chromium prints as letters. */
export function translateSigns(tables: SignTables): void {
  // Named, so that a sign is drawn in the text's colour rather than as an emoji.
  const FONTS = '"Liberation Sans", "DejaVu Sans", "Noto Sans Symbols2", "Noto Sans Symbols", sans-serif';
  const byFont = new Map(Object.entries(tables));
  const found: [Text, HTMLElement, Record<string, string>][] = [];
  const shadows = Array.from(document.querySelectorAll('section > div')).flatMap((host) => host.shadowRoot ?? []);
  for (const root of shadows.length > 0 ? shadows : [document]) {
    const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode as Text;
      const element = text.parentElement;
      if (!element || element.localName === 'style' || !text.data.trim()) continue;
      const [font = ''] = getComputedStyle(element).fontFamily.split(',');
      const table = byFont.get(font.replaceAll('"', '').toLowerCase());
      if (table) found.push([text, element, table]);
    }
  }
  for (const [text, element, table] of found) {
    text.data = text.data.replace(/\S/gu, (character) => table[character] ?? character);
    element.style.setProperty('font-family', FONTS, 'important');
  }
}
