import { invalidXml, localName, readXmlTree, type XmlElement } from '../xml-tree.ts';

/** Elements whose children are the items of a list. */
const LISTS = new Set(['inputs', 'elements', 'tags', 'pageSequences', 'pageIndices', 'bookmarks', 'annotations']);
/** Elements whose children are named values: `<merge>false</merge>` or `<parameter name="merge">false</parameter>`. */
const MAPS = new Set(['parameters']);

function fieldsOf(parent: XmlElement, entryOf: (child: XmlElement) => [string, unknown]): Record<string, unknown> {
  const fields = new Map<string, unknown>();
  for (const [name, value] of parent.children.map(entryOf)) {
    if (fields.has(name)) throw invalidXml(`"${name}" stands twice in <${parent.name}>`);
    fields.set(name, value);
  }
  return Object.fromEntries(fields);
}

function isNil({ attributes }: XmlElement): boolean {
  return Object.entries(attributes).some(([name, value]) => localName(name) === 'nil' && ['true', '1'].includes(value));
}

function namedValue(element: XmlElement): [string, unknown] {
  const child = (name: string): string | undefined => element.children.find((other) => other.name === name)?.text;
  return [
    element.attributes.name ?? child('name') ?? element.name,
    isNil(element) ? null : (element.attributes.value ?? child('value') ?? element.text),
  ];
}

/** The white space around it is the layout of the XML, and no part of a header. */
function headerValue(element: XmlElement): [string, unknown] {
  const [name, value] = namedValue(element);
  return [name.trim(), typeof value === 'string' ? value.trim() : value];
}

/** `<entry name="pages" type="number">3</entry>` or `<title>Text</title>`. A text is kept as it is written. */
function typedValue(element: XmlElement): [string, unknown] {
  const [name, value] = namedValue(element);
  const { type = 'text' } = element.attributes;
  if (element.children.some((child) => !['name', 'value'].includes(child.name))) {
    throw invalidXml(`the value of "${name}" has elements in it. Write <entry name="KEY">VALUE</entry>`);
  }
  if (type === 'text' || typeof value !== 'string') return [name, value];
  const text = value.trim();
  if (type === 'boolean' && ['true', 'false'].includes(text)) return [name, text === 'true'];
  if (type === 'number' && text !== '' && Number.isFinite(Number(text))) return [name, Number(text)];
  throw invalidXml(`"${name}" is not of the type "${type}". The types are text, number and boolean`);
}

function valueOf(element: XmlElement): unknown {
  if (isNil(element)) return null;
  const { name, text, children, attributes } = element;
  // Text where elements belong must not pass for an empty list.
  if (children.length === 0 && text.trim() !== '' && (LISTS.has(name) || ['metadata', 'headers'].includes(name)))
    return text;
  if (name === 'metadata') return fieldsOf(element, typedValue);
  if (LISTS.has(name)) return children.map(valueOf);
  if (name === 'headers') return fieldsOf(element, headerValue);
  if (MAPS.has(name)) return fieldsOf(element, namedValue);
  if (children.length === 0) return name === 'content' || attributes['xml:space'] === 'preserve' ? text : text.trim();
  return fieldsOf(element, (child) => [child.name, valueOf(child)]);
}

/** Reads a request in XML into the shape it would have in JSON. The root's name and all prefixes are free. */
export function parseXml(text: string): unknown {
  return fieldsOf(readXmlTree(text), (child) => [child.name, valueOf(child)]);
}

function checkAllIsRead({ name, attributes, text, children }: XmlElement): void {
  const unread = Object.keys(attributes).find((key) => key !== 'xmlns' && !key.includes(':'));
  if (unread) throw invalidXml(`<${name}> has the attribute "${unread}". Write each field as an element`);
  if (children.length > 0 && text.trim() !== '') throw invalidXml(`<${name}> has text beside its elements`);
  if (!['metadata', 'headers'].includes(name)) children.forEach(checkAllIsRead);
}

/** As `parseXml`, but refuses the attributes and stray text that it passes over. */
export function parseStrictXml(text: string): unknown {
  const root = readXmlTree(text);
  checkAllIsRead(root);
  return fieldsOf(root, (child) => [child.name, valueOf(child)]);
}
