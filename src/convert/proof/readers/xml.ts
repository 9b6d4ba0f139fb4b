// Walks XML as it streams. Names lose their prefixes, which each writer may choose freely.
import sax from 'sax';
import { encodingByFirstCharacter } from '../../detect/byte-order.ts';

export type Attributes = Record<string, string | undefined>;

/** What to do about an element: leave it out with all that it holds, or call a function at its end. */
export type Opened = 'skip' | (() => void) | void;

export interface XmlVisitor {
  open(name: string, attributes: Attributes, parent: string): Opened;
  text?(text: string, parent: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** A relationship's `r:id` is given as `relationship`, since an element may have an `id` as well. */
function byLocalName(attributes: Record<string, string>): Attributes {
  const local: Attributes = {};
  for (const name in attributes) {
    local[localName(name)] = attributes[name];
    if (name.endsWith(':id')) local.relationship = attributes[name];
  }
  return local;
}

export async function walkXml(chunks: AsyncIterable<Buffer> | Buffer[], visitor: XmlVisitor): Promise<void> {
  const parser = sax.parser(true, { position: false });
  const names: string[] = [];
  const endings: Opened[] = [];
  let skipped = 0;
  parser.onopentag = (tag): void => {
    if (skipped > 0) {
      skipped++;
      return;
    }
    const name = localName(tag.name);
    const opened = visitor.open(name, byLocalName((tag as sax.Tag).attributes), names.at(-1) ?? '');
    if (opened === 'skip') skipped = 1;
    else {
      names.push(name);
      endings.push(opened);
    }
  };
  parser.onclosetag = (): void => {
    if (skipped > 0) {
      skipped--;
      return;
    }
    names.pop();
    const ending = endings.pop();
    if (typeof ending === 'function') ending();
  };
  parser.ontext = parser.oncdata = (text): void => {
    if (skipped === 0) visitor.text?.(text, names.at(-1) ?? '');
  };
  parser.onerror = (error): never => {
    throw error;
  };
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of chunks) {
    const declared = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(chunk.toString('latin1', 0, 100))?.[1];
    decoder ??= new TextDecoder(declared ?? encodingByFirstCharacter(chunk) ?? 'utf-8');
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  parser.close();
}

/** How OOXML writes "yes". A switch without a value is on. */
export function isOn(value: string | undefined): boolean {
  return !['0', 'false', 'off'].includes(value ?? '1');
}
