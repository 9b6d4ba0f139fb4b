import { readXmlTree, type XmlElement } from '../../xml-tree.ts';
import { XML_DECLARATION, xmlElement, xmlText, type XmlNode } from '../../xml-writer.ts';
import type { JobGraph, JobNode } from './job-templates.ts';

/** Fields that hold named values, and how one such value is written. */
const MAPS: Record<string, (name: string, value: string) => XmlNode[]> = {
  templateParameters: (key, value) => element('entry', { key, value }),
  properties: (name, value) => [xmlElement('property', value, { name })],
};

function nodeElement({ class: className, id, properties }: JobNode): XmlNode {
  const settings = Object.entries(properties).map(([name, value]) => xmlElement('property', value, { name }));
  return xmlElement('node', settings, { class: className, id });
}

function contentOf(name: string, value: unknown): string | XmlNode[] {
  if (typeof value !== 'object' || value === null) return String(value);
  const write = MAPS[name] ?? element;
  return Object.entries(value as Record<string, string>).flatMap(([key, field]) => write(key, field));
}

function element(name: string, value: unknown): XmlNode[] {
  if (value === undefined) return [];
  // The graph is written as in a job template.
  if (name === 'nodes') return [xmlElement(name, (value as JobNode[]).map(nodeElement))];
  if (name === 'connections') {
    const connects = (value as JobGraph['connections']).map((ends) => xmlElement('connect', '', ends));
    return [xmlElement(name, connects)];
  }
  if (Array.isArray(value)) return value.flatMap((item) => element(name, item));
  return [xmlElement(name, contentOf(name, value))];
}

/** Writes as JAXB does by default: a list repeats its element, and a map has an `entry` for each `key` and `value`. */
export function writeXml(root: string, value: object): string {
  return `${XML_DECLARATION}\n${xmlText(element(root, value))}`;
}

function fieldOf({ attributes, children }: XmlElement, name: string): string | undefined {
  return attributes[name] ?? children.find((child) => child.name === name)?.text;
}

function filesIn(node: XmlElement): { fileId: string }[] {
  const fileId = node.name === 'fileId' ? node.text : node.attributes.fileId;
  return fileId === undefined ? node.children.flatMap(filesIn) : [{ fileId: fileId.trim() }];
}

function parameterOf(entry: XmlElement): [string, string] {
  return [fieldOf(entry, 'key') ?? fieldOf(entry, 'name') ?? entry.name, fieldOf(entry, 'value') ?? entry.text];
}

/** Reads a job into the shape it has in JSON. Binders differ in how they wrap lists and maps, so any way is taken. */
export function readJobXml(text: string): unknown {
  const root = readXmlTree(text);
  const named = (name: string): XmlElement[] => root.children.filter((child) => child.name === name);
  const entries = named('templateParameters').flatMap((map) => map.children);
  return {
    templateId: fieldOf(root, 'templateId')?.trim(),
    templateParameters: Object.fromEntries(entries.map(parameterOf)),
    inputFiles: named('inputFiles').flatMap(filesIn),
  };
}
