import { XML_DECLARATION, xmlElement, xmlText, type XmlNode } from '../xml-writer.ts';

const IRREGULAR_ITEMS: Record<string, string> = {
  deliveries: 'delivery',
  pageIndices: 'pageIndex',
  create: 'field',
  edit: 'field',
};
/** Maps whose keys are free text, which an element's name is not, and whose values keep their type. */
const TYPED_MAPS = new Set(['metadata', 'visualizations', 'titleVisualizations', 'properties']);

/** The element that stands for each item of a list. */
export function itemName(list: string, parent: string): string {
  if (list === 'children') return parent === 'node' ? 'node' : 'content';
  return IRREGULAR_ITEMS[list] ?? list.replace(/s$/, '');
}

function entry([name, value]: [string, unknown]): XmlNode[] {
  if (value === null || value === undefined) return [];
  if (typeof value === 'string') return [xmlElement('entry', value, { name })];
  const type = typeof value === 'object' ? 'json' : typeof value;
  return [xmlElement('entry', JSON.stringify(value), { name, type })];
}

function contentOf(name: string, value: unknown, parent: string): string | XmlNode[] {
  if (Array.isArray(value)) return value.flatMap((item) => element(itemName(name, parent), item, name));
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value);
  if (TYPED_MAPS.has(name)) return fields.flatMap(entry);
  // A parameter's name is free text too.
  if (name === 'parameters') return fields.flatMap(([key, item]) => element('parameter', item, name, { name: key }));
  return fields.flatMap(([key, item]) => element(key, item, name));
}

function element(
  name: string,
  value: unknown,
  parent: string,
  attributes: Record<string, string | undefined> = {},
): XmlNode[] {
  if (value === null || value === undefined) return [];
  const space = typeof value === 'string' && value !== value.trim() ? 'preserve' : undefined;
  return [xmlElement(name, contentOf(name, value, parent), { ...attributes, 'xml:space': space })];
}

/** Writes what would be JSON as XML, in the shape that `parseXml` reads. What is null is left out. */
export function writeXml(root: string, value: object, namespace?: string): string {
  return `${XML_DECLARATION}\n${xmlText(element(root, value, '', { xmlns: namespace }))}`;
}
