export type Token =
  | { kind: 'open' | 'close' }
  | { kind: 'word'; word: string; value: number | undefined }
  /** One character for each byte. */
  | { kind: 'bytes' | 'binary'; bytes: string };

export function* tokensOf(rtf: string): Generator<Token> {
  const pattern = /\\([a-z]+)(-?\d+)? ?|\\'([\da-f]{2})|\\(.)|([{}])|([^\\{}\r\n\0]+)/gis;
  for (let match = pattern.exec(rtf); match; match = pattern.exec(rtf)) {
    const [, word, digits, hex, symbol, brace, text = ''] = match;
    if (word === 'bin') {
      const start = pattern.lastIndex;
      pattern.lastIndex += Math.max(0, Number(digits ?? 0));
      yield { kind: 'binary', bytes: rtf.slice(start, pattern.lastIndex) };
    } else if (word) yield { kind: 'word', word, value: digits ? Number(digits) : undefined };
    else if (brace) yield { kind: brace === '{' ? 'open' : 'close' };
    else if (hex) yield { kind: 'bytes', bytes: String.fromCharCode(parseInt(hex, 16)) };
    else if (!symbol || '\\{}'.includes(symbol)) yield { kind: 'bytes', bytes: symbol ?? text };
    else yield { kind: 'word', word: /[\r\n]/.test(symbol) ? 'par' : symbol, value: undefined };
  }
}
