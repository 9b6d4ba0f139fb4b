// Symbol and the dingbat fonts store their signs under the codes of letters, or of private characters from U+F020 on.

// Adobe's Symbol encoding (ISO 32000-1, annex D.5) from 0x20 and from 0xA0. Pieces of large brackets are spaces.
const LOW = ' !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_ αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼';
const HIGH = '€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…  ↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑           〉∫';

export const SYMBOL_FONT = /^(symbol( ?mt)?|w(ing|eb)dings.*|.*dingbats|marlett|monotype sorts|mt extra)$/i;

/** What a reader sees of text in this font. Dingbats are pictures, and give no text. */
export function asSeen(text: string, font = ''): string {
  if (!SYMBOL_FONT.test(font)) return text;
  const isSymbol = /^symbol/i.test(font);
  return text.replace(/[ -\xff\uf020-\uf0ff]/g, (character) => {
    const code = character.charCodeAt(0) & 0xff;
    return (isSymbol && (code < 0xa0 ? LOW[code - 0x20] : HIGH[code - 0xa0])) || ' ';
  });
}
