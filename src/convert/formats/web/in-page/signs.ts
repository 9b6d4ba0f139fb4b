/// <reference lib="dom" />

/** Each text has a character for each of a font's 256 codes. */
export interface SignTables {
  /** What Windows has at these codes, which is what HTML holds. */
  letters: string;
  /** By the lower-cased name of a font: what it draws instead, or a space for nothing. */
  signs: [font: string, signs: string][];
}

/** Puts the Unicode signs in place of letters in Symbol, Wingdings and their kin, which Chromium prints as letters. */
export function translateSigns({ letters, signs }: SignTables): void {
  // Named, so that a sign is drawn in the text's colour rather than as an emoji.
  const FONTS = '"Liberation Sans", "DejaVu Sans", "Noto Sans Symbols2", "Noto Sans Symbols", sans-serif';
  // The codes may also stand in the private area, from here on.
  const PRIVATE_AREA = 0xf000;
  const byFont = new Map(signs);
  const found: [Text, HTMLElement, string[]][] = [];
  const shadows = Array.from(document.querySelectorAll('section > div')).flatMap((host) => host.shadowRoot ?? []);
  for (const root of shadows.length > 0 ? shadows : [document]) {
    const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode as Text;
      const element = text.parentElement;
      if (!element || element.localName === 'style' || !text.data.trim()) continue;
      const [font = ''] = getComputedStyle(element).fontFamily.split(',');
      const table = byFont.get(font.replaceAll('"', '').toLowerCase());
      if (table) found.push([text, element, Array.from(table)]);
    }
  }
  for (const [text, element, table] of found) {
    text.data = text.data.replace(/\S/gu, (character) => {
      const code = letters.includes(character) ? letters.indexOf(character) : character.charCodeAt(0) - PRIVATE_AREA;
      return table[code]?.trim() || character;
    });
    element.style.setProperty('font-family', FONTS, 'important');
  }
}
