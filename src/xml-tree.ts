import sax from 'sax';
import { DocgateError } from './errors.ts';

const DEEPEST = 32;

/** Names have lost their prefixes. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: XmlElement[];
}

export function invalidXml(cause: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', `The XML is not valid: ${cause}.`);
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Reads a small XML document whole, and gives its root. */
export function readXmlTree(text: string): XmlElement {
  const top: XmlElement = { name: '', attributes: {}, text: '', children: [] };
  const open = [top];
  const current = (): XmlElement => open.at(-1) ?? top;
  const parser = sax.parser(true, { position: true });
  parser.onerror = (error): never => {
    throw invalidXml(`${error.message.split('\n')[0]} in line ${parser.line + 1}`);
  };
  parser.ondoctype = (): never => {
    throw invalidXml('a DOCTYPE is not allowed');
  };
  parser.onopentag = (tag): void => {
    if (open.length > DEEPEST)
      throw new DocgateError('LIMIT_EXCEEDED', `The XML nests deeper than ${DEEPEST} elements.`);
    const element = { name: localName(tag.name), attributes: (tag as sax.Tag).attributes, text: '', children: [] };
    current().children.push(element);
    open.push(element);
  };
  parser.ontext = parser.oncdata = (piece): void => void (current().text += piece);
  parser.onclosetag = (): void => void open.pop();
  parser.write(text).close();
  const [root, second] = top.children;
  if (!root || second) throw invalidXml('it must have exactly one root element');
  return root;
}
