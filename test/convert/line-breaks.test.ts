import { linesOf, widthOf } from '../../src/convert/pdf/typeset/line-breaks.ts';

/** The lines of `text` where just `room` fits in one. */
function wrap(text: string, room: string): string[] {
  const width = widthOf({ text: room, mono: true });
  return [...linesOf({ text, mono: true }, width)].map(({ glyphs }) => glyphs.map((glyph) => glyph.text).join(''));
}

test.each([
  ['at a space', 'one two three four', 'one two three', ['one two three', 'four']],
  ['not at a hyphen or slash', 'see 2026-12/21', 'see 2026-12/', ['see', '2026-12/21']],
  ['not before a spaced exclamation mark', 'ah oui !', 'ah oui', ['ah', 'oui !']],
  ['not after an opening bracket', 'see ( this )', 'see ( th', ['see', '( this )']],
  ['inside a word that is too long', 'abcdefgh', 'abcde', ['abcde', 'fgh']],
  ['between ideographs, but not before their full stop', '日本語。', '日本語', ['日本', '語。']],
])('breaks %s', (_name, text, room, lines) => {
  expect(wrap(text, room)).toEqual(lines);
});
