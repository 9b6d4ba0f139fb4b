import sax from 'sax';
import { DocgateError } from '../errors.ts';

const DEEPEST = 32;
/** Elements whose children are the items of a list. */
const LISTS = new Set(['inputs']);
/** Elements whose children are named values: `<merge>false</merge>` or `<parameter name="merge">false</parameter>`. */
const MAPS = new Set(['parameters']);

interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

function invalid(cause: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', `The XML is not valid: ${cause}.`);
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function readTree(text: string): Element {
  const top: Element = { name: '', attributes: {}, text: '', children: [] };
  const open = [top];
  const current = (): Element => open.at(-1) ?? top;
  const parser = sax.parser(true, { position: true });
  parser.onerror = (error): never => {
    throw invalid(`${error.message.split('\n')[0]} in line ${parser.line + 1}`);
  };
  parser.ondoctype = (): never => {
    throw invalid('a DOCTYPE is not allowed');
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
  if (!root || second) throw invalid('it must have exactly one root element');
  return root;
}

function fieldsOf(parent: Element, entryOf: (child: Element) => [string, unknown]): Record<string, unknown> {
  const fields = new Map<string, unknown>();
  for (const [name, value] of parent.children.map(entryOf)) {
    if (fields.has(name)) throw invalid(`"${name}" stands twice in <${parent.name}>`);
    fields.set(name, value);
  }
  return Object.fromEntries(fields);
}

function namedValue(element: Element): [string, unknown] {
  const child = (name: string): string | undefined => element.children.find((other) => other.name === name)?.text;
  return [
    element.attributes.name ?? child('name') ?? element.name,
    element.attributes.value ?? child('value') ?? element.text,
  ];
}

function valueOf(element: Element): unknown {
  if (Object.entries(element.attributes).some(([name, value]) => localName(name) === 'nil' && value === 'true'))
    return null;
  if (LISTS.has(element.name)) return element.children.map(valueOf);
  if (MAPS.has(element.name)) return fieldsOf(element, namedValue);
  if (element.children.length === 0) return element.text.trim();
  return fieldsOf(element, (child) => [child.name, valueOf(child)]);
}

/** Reads a request in XML into the shape it would have in JSON. The root's name and all prefixes are free. */
export function parseXml(text: string): unknown {
  return fieldsOf(readTree(text), (child) => [child.name, valueOf(child)]);
}
