import { DocgateError } from '../errors.ts';
import { encodingOf } from './charset.ts';
import { checkJsonStructure, checkXmlStructure } from './structure.ts';
import { parseXml } from './xml.ts';

export type XmlReader = (text: string) => unknown;

function invalid(message: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', message);
}

export function decodeBody(bytes: Buffer, contentType: string = ''): string {
  const encoding = encodingOf(bytes, /charset\s*=\s*"?([\w.:-]+)/i.exec(contentType)?.[1]);
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // In one piece, some Node 20 releases read windows-1252 as Latin-1 and lose the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw invalid(`The body is not readable as ${encoding}. Send it in UTF-8, or name its charset.`);
  }
}

/** Reads a body in JSON or XML, whichever it turns out to be. */
export function parseBody(bytes: Buffer, contentType: string = '', readXml: XmlReader = parseXml): unknown {
  const text = decodeBody(bytes, contentType).trim();
  if (text === '') throw invalid('The body is empty. Send a request in JSON or XML.');
  if (text.startsWith('<')) {
    checkXmlStructure(text);
    return readXml(text);
  }
  checkJsonStructure(text);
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
