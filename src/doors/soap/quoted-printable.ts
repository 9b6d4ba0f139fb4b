import { invalid } from './fault.ts';

/** Some toolkits send text attachments this way. `source` is Latin-1, so that a character stands for a byte. */
export async function* decodeQuotedPrintable(source: AsyncIterable<string>, name: string): AsyncGenerator<Buffer> {
  const decode = (text: string): Buffer => {
    const plain = text.replace(/=(?:([0-9a-f]{2})|\r?\n)?/gi, (escape, hex?: string) => {
      if (escape === '=')
        throw invalid(`The part <${name}> is not quoted-printable: it has a stray "=". Send it as binary.`);
      return hex ? String.fromCharCode(parseInt(hex, 16)) : '';
    });
    return Buffer.from(plain, 'latin1');
  };
  let rest = '';
  for await (const piece of source) {
    const text = rest + piece;
    // An escape may go on in the next piece.
    rest = /=[^\n]?$/.exec(text.slice(-2))?.[0] ?? '';
    yield decode(text.slice(0, text.length - rest.length));
  }
  // A soft break at the very end has lost its line break to the boundary.
  if (rest !== '=') yield decode(rest);
}
