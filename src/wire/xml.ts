import { invalidXml, localName, readXmlTree, type XmlElement } from '../xml-tree.ts';

/** Elements whose children are the items of a list. */
const LISTS = new Set(['inputs']);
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

function valueOf(element: XmlElement): unknown {
  if (isNil(element)) return null;
  if (LISTS.has(element.name)) return element.children.map(valueOf);
  if (MAPS.has(element.name)) return fieldsOf(element, namedValue);
  if (element.children.length === 0) return element.text.trim();
  return fieldsOf(element, (child) => [child.name, valueOf(child)]);
}

/** Reads a request in XML into the shape it would have in JSON. The root's name and all prefixes are free. */
export function parseXml(text: string): unknown {
  return fieldsOf(readXmlTree(text), (child) => [child.name, valueOf(child)]);
}
