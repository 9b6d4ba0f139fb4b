// Cuts RTF into tokens as it streams (RTF 1.9.1, "RTF Syntax"). Binary data is passed over.

export interface RtfVisitor {
  open(): void;
  close(): void;
  word(word: string, value: number | undefined): void;
  /** One character for each byte. */
  bytes(bytes: string): void;
}

// Longer than any control word with its number. What may be cut at a chunk's end waits for the next chunk.
const LONGEST_WORD = 64;

export async function walkRtf(chunks: AsyncIterable<string>, visitor: RtfVisitor): Promise<void> {
  const pattern = /\\([a-z]{1,32})(-?\d{1,10})? ?|\\'([\da-f]{2})|\\(.)|([{}])|([^\\{}\r\n\0]+)|./gis;
  let binary = 0;
  const consume = (text: string, end: number): string => {
    let at = binary;
    while (at < end) {
      pattern.lastIndex = at;
      const [all = ' ', word, digits, hex, symbol, brace, bytes] = pattern.exec(text) ?? [];
      at += all.length;
      if (word === 'bin') at += Math.max(0, Number(digits ?? 0));
      else if (word) visitor.word(word, digits ? Number(digits) : undefined);
      else if (brace === '{') visitor.open();
      else if (brace) visitor.close();
      else if (hex) visitor.bytes(String.fromCharCode(parseInt(hex, 16)));
      else if (symbol && '\\{}'.includes(symbol)) visitor.bytes(symbol);
      else if (symbol) visitor.word(/[\r\n]/.test(symbol) ? 'par' : symbol, undefined);
      else if (bytes) visitor.bytes(bytes);
    }
    binary = Math.max(0, at - text.length);
    return text.slice(at);
  };
  let rest = '';
  for await (const chunk of chunks) rest = consume(rest + chunk, rest.length + chunk.length - LONGEST_WORD);
  consume(rest, rest.length);
}
