import sax, { type QualifiedTag } from 'sax';
import { DocgateError } from '../../errors.ts';
import { invalid } from './fault.ts';

export type XmlEvent = { kind: 'open'; tag: QualifiedTag } | { kind: 'text'; text: string } | { kind: 'close' };

/** sax holds a tag or comment until it ends. Real ones have a few hundred characters. */
const MAX_MARKUP = 64 * 1024;

/** The package's types leave out its state machine. */
const IN_TEXT = (sax as unknown as { STATE: { TEXT: number } }).STATE.TEXT;

/** Parses XML as it arrives. A long text comes as many events, so memory does not depend on its length. */
export async function* xmlEvents(source: AsyncIterable<string>): AsyncGenerator<XmlEvent, void> {
  const options = { xmlns: true, strictEntities: true };
  const parser = sax.parser(true, options) as sax.SAXParser & { state: number };
  const events: XmlEvent[] = [];
  let depth = 0;
  let pending = 0;

  parser.onopentag = (tag): void => {
    depth += 1;
    events.push({ kind: 'open', tag: tag as QualifiedTag });
  };
  parser.onclosetag = (): void => {
    depth -= 1;
    events.push({ kind: 'close' });
  };
  parser.ontext = parser.oncdata = (text): void => {
    if (depth > 0) events.push({ kind: 'text', text });
  };
  parser.ondoctype = (): never => {
    throw invalid('The request has a DOCTYPE, which SOAP forbids. Remove it.');
  };
  parser.onerror = (error): never => {
    const cause = error.message.split('\n')[0]?.replace(/\.$/, '');
    throw invalid(`The request is not well-formed XML: ${cause}. Send one whole SOAP envelope.`);
  };

  for await (const text of source) {
    // Nearly all of a large request is base64 with no markup in it, and sax would be ten times slower over that.
    if (depth > 0 && parser.state === IN_TEXT && !text.includes('<') && !text.includes('&')) {
      yield { kind: 'text', text };
      continue;
    }
    parser.write(text).flush();
    pending = events.length > 0 ? 0 : pending + text.length;
    if (pending > MAX_MARKUP) {
      throw new DocgateError('LIMIT_EXCEEDED', `A tag or comment is longer than ${MAX_MARKUP} characters. Shorten it.`);
    }
    yield* events.splice(0);
  }
  parser.close();
}
