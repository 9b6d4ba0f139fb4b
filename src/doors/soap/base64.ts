import type { DocgateError } from '../../errors.ts';
import { invalid } from './fault.ts';

/** Strict, where Node's decoder skips what it does not know and would hand on a damaged document without a word. */
export async function* decodeBase64(source: AsyncIterable<string>, name: string): AsyncGenerator<Buffer> {
  const damaged = (cause: string): DocgateError =>
    invalid(`The content of "${name}" is not base64: ${cause}. Encode the whole file, in one piece.`);
  let rest = '';
  let padded = false;
  for await (const piece of source) {
    const text = rest + piece.replace(/[ \t\r\n]+/g, '');
    const stranger = /[^A-Za-z0-9+/=]/u.exec(text);
    if (stranger) throw damaged(`it holds the character "${stranger[0]}"`);
    const padding = text.indexOf('=');
    if ((padded && text) || (padding >= 0 && (padding % 4 < 2 || !/^==?$/.test(text.slice(padding))))) {
      throw damaged('it has "=" before its end');
    }
    const whole = text.length - (text.length % 4);
    padded ||= padding >= 0 && padding < whole;
    rest = text.slice(whole);
    if (whole > 0) yield Buffer.from(text.slice(0, whole), 'base64');
  }
  if (rest) throw damaged('it is cut short');
}
