// Tells the encodings of Unicode apart: by a byte-order mark (The Unicode Standard, section 23.8), or else by
// where the zero bytes lie. Labels and legacy code pages are left to `formats/text/decode.ts`.

export type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

export interface ByteOrderMark {
  encoding: UnicodeEncoding;
  /** In bytes. */
  length: number;
}

// The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
const MARKS: [hex: string, encoding: UnicodeEncoding][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
// Enough to see the pattern of zero bytes.
const SAMPLE_BYTES = 4096;
const LAST_CODE_POINT = 0x10ffff;
// Fewer characters than this can be valid UTF-32 by chance.
const MIN_UTF32_CHARACTERS = 4;

/**
 * What unmarked UTF-16 must show: the least share of zeros among its bytes, and how many times more of them lie
 * on one side of the byte pairs than on the other. A file that may not be text at all must show more.
 */
const UTF16_EVIDENCE = {
  text: { zeroShare: 1 / 40, imbalance: 4 },
  unknown: { zeroShare: 1 / 25, imbalance: 8 },
};

export function readByteOrderMark(bytes: Buffer): ByteOrderMark | undefined {
  const opening = bytes.toString('hex', 0, 4);
  for (const [hex, encoding] of MARKS) {
    if (opening.startsWith(hex)) return { encoding, length: hex.length / 2 };
  }
  return undefined;
}

function utf32Units(bytes: Buffer, encoding: UnicodeEncoding): number[] {
  const unitAt = (at: number): number => (encoding === 'utf-32le' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  return Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => unitAt(4 * index));
}

function isUtf32(sample: Buffer, encoding: UnicodeEncoding): boolean {
  const units = utf32Units(sample, encoding);
  const areCharacters = units.every((unit) => unit > 0 && unit <= LAST_CODE_POINT);
  // Any table of small numbers passes that. Text is mostly in the basic plane.
  const basic = units.filter((unit) => unit <= 0xffff);
  return units.length >= MIN_UTF32_CHARACTERS && areCharacters && basic.length > units.length / 2;
}

/** UTF-16 or UTF-32 without a mark, in which spaces, digits and Latin letters leave a pattern of zero bytes. */
export function guessWideEncoding(bytes: Buffer, content: 'text' | 'unknown'): UnicodeEncoding | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  if (isUtf32(sample, 'utf-32le')) return 'utf-32le';
  if (isUtf32(sample, 'utf-32be')) return 'utf-32be';

  const zerosOn = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const even = zerosOn(0);
  const odd = zerosOn(1);
  const { zeroShare, imbalance } = UTF16_EVIDENCE[content];
  const needed = Math.max(2, sample.length * zeroShare, imbalance * Math.min(even, odd));
  if (Math.max(even, odd) < needed) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** For XML and YAML, which are Unicode and open with a mark or an ASCII character (YAML 1.2, section 5.2). */
export function encodingByFirstCharacter(bytes: Buffer): UnicodeEncoding {
  const mark = readByteOrderMark(bytes);
  if (mark) return mark.encoding;
  const [first, second, third] = bytes;
  if (first === 0) return second === 0 ? 'utf-32be' : 'utf-16be';
  if (second === 0) return third === 0 ? 'utf-32le' : 'utf-16le';
  return 'utf-8';
}

/** The text without its mark. What is no character becomes U+FFFD, or throws if `fatal` is set. */
export function decodeUnicode(bytes: Buffer, encoding: UnicodeEncoding, { fatal = false } = {}): string {
  if (!encoding.startsWith('utf-32')) return new TextDecoder(encoding, { fatal }).decode(bytes);
  // TextDecoder does not know UTF-32. For a number beyond Unicode, `fromCodePoint` throws.
  const characters = utf32Units(bytes, encoding).map((unit) =>
    unit > LAST_CODE_POINT && !fatal ? '\ufffd' : String.fromCodePoint(unit),
  );
  return characters.join('').replace(/^\ufeff/, '');
}
