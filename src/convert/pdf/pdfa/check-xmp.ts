// Checks an XMP packet that docgate did not write (ISO 19005-1, section 6.7; part 2, section 6.6).
// It knows the common predefined properties, and custom ones of plain text. Any other counts as forbidden.
import { isUtf8 } from 'node:buffer';
import type { PDFDocument, PDFStream } from 'pdf-lib';
import { readXmlTree, type XmlElement } from '../../../xml-tree.ts';
import { key, textAt } from '../file/objects.ts';
import { bytesOf, dictOf } from '../file/walk.ts';
import { FIELD_NAMES, FIELDS, fieldOf } from '../metadata/fields.ts';
import { fromInfoDate, isoDate } from '../metadata/metadata.ts';
import { parseXmp, type XmpProperty } from '../metadata/xmp.ts';
import { EXTENSION, ID } from './claim.ts';
import type { Level } from './level.ts';

type Form = 'text' | 'date' | 'Alt' | 'Seq' | 'Bag';

const PREDEFINED: Record<string, Record<string, Form>> = {
  [FIELDS.title.namespace]: {
    contributor: 'Bag',
    creator: 'Seq',
    date: 'Seq',
    description: 'Alt',
    format: 'text',
    identifier: 'text',
    language: 'Bag',
    publisher: 'Bag',
    rights: 'Alt',
    source: 'text',
    subject: 'Bag',
    title: 'Alt',
  },
  [FIELDS.created.namespace]: { CreateDate: 'date', CreatorTool: 'text', MetadataDate: 'date', ModifyDate: 'date' },
  [FIELDS.producer.namespace]: { Keywords: 'text', PDFVersion: 'text', Producer: 'text' },
  'http://ns.adobe.com/xap/1.0/mm/': {
    DocumentID: 'text',
    InstanceID: 'text',
    RenditionClass: 'text',
    VersionID: 'text',
  },
  [ID.namespace]: { conformance: 'text', part: 'text' },
};
const DATE = /^\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;
const SCHEMA_FIELDS = 'pdfaSchema:namespaceURI pdfaSchema:prefix pdfaSchema:property pdfaSchema:schema';
const PROPERTY_FIELDS = 'pdfaProperty:category pdfaProperty:description pdfaProperty:name pdfaProperty:valueType';
const DEEPEST = 16;

/** The items of the list that an element holds, if it holds one of that kind. */
function itemsOf(element: XmlElement | undefined, kind: Form): XmlElement[] | undefined {
  const [list, ...others] = element?.children ?? [];
  return list?.name === kind && others.length === 0 ? list.children : undefined;
}

function hasForm({ name, value, xml }: XmpProperty, form: Form): boolean {
  if (form === 'text' || form === 'date') return !xml && (form === 'text' || DATE.test(value));
  const items = xml ? itemsOf(readXmlTree(xml, DEEPEST), form) : undefined;
  const isSound = ({ children, attributes, text }: XmlElement): boolean =>
    children.length === 0 && (form !== 'Alt' || 'xml:lang' in attributes) && (name !== 'date' || DATE.test(text));
  return items?.every(isSound) ?? false;
}

/** The fields of a structure by their names, if it has exactly the `expected` ones. */
function fieldsOf({ children }: XmlElement, expected: string): Record<string, XmlElement> | undefined {
  const fields = children[0]?.name === 'Description' ? children[0].children : children;
  const names = fields.map(({ prefix, name }) => `${prefix}:${name}`);
  if (names.sort().join(' ') !== expected) return undefined;
  return Object.fromEntries(fields.map((field) => [field.name, field]));
}

/** The texts that the extension schemas describe, each as namespace and name. Undefined if they hold more than that. */
function describedTexts({ prefix, xml = '' }: XmpProperty): string[] | undefined {
  const schemas = prefix === EXTENSION.prefix && xml ? itemsOf(readXmlTree(xml, DEEPEST), 'Bag') : undefined;
  if (!schemas) return undefined;
  const described: string[] = [];
  for (const schema of schemas.map((item) => fieldsOf(item, SCHEMA_FIELDS))) {
    const properties = itemsOf(schema?.property, 'Seq');
    if (!properties) return undefined;
    for (const property of properties.map((item) => fieldsOf(item, PROPERTY_FIELDS))) {
      if (property?.valueType?.text !== 'Text' || !/^(in|ex)ternal$/.test(property.category?.text ?? ''))
        return undefined;
      described.push(`${schema?.namespaceURI?.text} ${property.name?.text}`);
    }
  }
  return described;
}

/** Throws where the packet is damaged. */
export function isSoundXmp(stream: PDFStream, level: Level): boolean {
  const { dict } = stream;
  if (textAt(dict, 'Type') !== 'Metadata' || textAt(dict, 'Subtype') !== 'XML') return false;
  const bytes = bytesOf(stream);
  if (!isUtf8(bytes) || (level === '1b' && dict.has(key('Filter')))) return false;
  const packet = bytes.toString();
  if (/<\?xpacket[^>]*\s(bytes|encoding)\s*=/.test(packet)) return false;
  const properties = parseXmp(packet);
  const extension = properties.find(({ namespace }) => namespace === EXTENSION.namespace);
  const described = extension ? describedTexts(extension) : [];
  if (!described) return false;
  return properties.every((property) => {
    const { namespace, prefix, name } = property;
    if (property === extension) return true;
    if (namespace === ID.namespace && prefix !== ID.prefix) return false;
    const form = PREDEFINED[namespace]?.[name] ?? (described.includes(`${namespace} ${name}`) ? 'text' : undefined);
    return form !== undefined && hasForm(property, form);
  });
}

/** Part 1 wants each standard field of the Info dictionary in XMP too, and the same. */
export function infoAgrees({ context }: PDFDocument, xmp: PDFStream): boolean {
  const info = dictOf(context.lookup(context.trailerInfo.Info));
  const properties = parseXmp(bytesOf(xmp).toString());
  return FIELD_NAMES.every((field) => {
    const inInfo = textAt(info, FIELDS[field].info);
    const inXmp = properties.find((property) => fieldOf(property) === field);
    if (inInfo === undefined) return true;
    if (!inXmp) return false;
    if (FIELDS[field].form === 'date') return fromInfoDate(inInfo) === isoDate(inXmp.value);
    const authors = field === 'author' && inXmp.xml ? itemsOf(readXmlTree(inXmp.xml, DEEPEST), 'Seq') : undefined;
    return inInfo === inXmp.value && (authors?.length ?? 1) === 1;
  });
}
