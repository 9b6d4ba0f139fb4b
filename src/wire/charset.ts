/** Room for any XML declaration. */
export const CHARSET_HEAD_BYTES = 256;

/** The encoding of a request body: by its byte-order mark, else its Content-Type, else its XML declaration, else UTF-8. */
export function encodingOf(head: Buffer, charset: string | undefined): string {
  const start = head.toString('latin1', 0, CHARSET_HEAD_BYTES);
  if (start.startsWith('\xEF\xBB\xBF')) return 'utf-8';
  if (start.startsWith('\xFF\xFE') || start[1] === '\0') return 'utf-16le';
  if (start.startsWith('\xFE\xFF') || start[0] === '\0') return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(start)?.[1];
  // .NET declares UTF-16 in any XML written to a string, however the string is then sent.
  return [charset, declared].find((name) => name !== undefined && !/^utf-?16/i.test(name)) ?? 'utf-8';
}
