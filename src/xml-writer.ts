// Writes small XML 1.0 documents with fast-xml-parser. Texts and attribute values are escaped by `escapeMarkup`,
// which also replaces the characters that XML cannot hold. Names are written as given, so they must be valid.
import type { XmlBuilderOptions } from 'fast-xml-parser';
import { escapeMarkup } from './markup.ts';
import { xmlLibrary } from './xml-library.ts';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/** An element in the library's ordered form. Make one with `xmlElement`. */
export type XmlNode = Record<string, unknown>;

const OPTIONS: XmlBuilderOptions = {
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  processEntities: false,
  maxNestedTags: Infinity,
  tagValueProcessor: (_name, text) => escapeMarkup(String(text)),
  attributeValueProcessor: (_name, value) => escapeMarkup(String(value)),
};

/** An attribute whose value is undefined is left out. */
export function xmlElement(
  name: string,
  content: string | (XmlNode | string)[],
  attributes: Record<string, string | number | undefined> = {},
): XmlNode {
  const nodes = [content].flat().map((item) => (typeof item === 'string' ? { '#text': item } : item));
  const stated = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return { [name]: nodes, ':@': Object.fromEntries(stated) };
}

export function xmlText(nodes: XmlNode[]): string {
  const { XMLBuilder } = xmlLibrary();
  return new XMLBuilder(OPTIONS).build(nodes);
}

/** With a line for each element. */
export function indentedXmlText(root: XmlNode): string {
  const { XMLBuilder } = xmlLibrary();
  const builder = new XMLBuilder({ ...OPTIONS, format: true, indentBy: '  ', suppressEmptyNode: true });
  return builder.build([root]).trimStart();
}
