import { DocgateError } from '../errors.ts';
import { parseXml } from './xml.ts';

function invalid(message: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', message);
}

/** What the bytes mark wins over what a header says. */
function encodingOf(bytes: Buffer, charset: string | undefined): string {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  // .NET declares UTF-16 for XML that was written to a string and then sent as UTF-8.
  return [charset, declared].find((name) => name !== undefined && !/^utf-?16/i.test(name)) ?? 'utf-8';
}

function decode(bytes: Buffer, charset: string | undefined): string {
  const encoding = encodingOf(bytes, charset);
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // In one piece, some Node 20 releases read windows-1252 as Latin-1 and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw invalid(`The body is not readable as ${encoding}. Send it in UTF-8, or name its charset.`);
  }
}

/** Reads a body in JSON or XML, whichever it turns out to be. */
export function parseBody(bytes: Buffer, contentType: string = ''): unknown {
  const text = decode(bytes, /charset\s*=\s*"?([\w.:-]+)/i.exec(contentType)?.[1]).trim();
  if (text === '') throw invalid('The body is empty. Send a request in JSON or XML.');
  if (text.startsWith('<')) return parseXml(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the body, which may hold a password.
    const position = /position (\d+)/.exec(String(error))?.[1];
    throw invalid(
      `The body is neither valid JSON nor XML${position ? ` (at character ${position})` : ''}. Check its syntax.`,
    );
  }
}
