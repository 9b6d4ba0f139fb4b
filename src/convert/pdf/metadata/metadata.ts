// A PDF states its metadata twice: in the Info dictionary and in an XMP packet (ISO 32000-1, section 14.3).
// This reads both as one, and writes both alike. The metadata of single pages and pictures is left alone.
import { decodePDFRawStream, PDFDict, PDFHexString, PDFRawStream, PDFString, type PDFDocument } from 'pdf-lib';
import { xmlElement, xmlText } from '../../../xml-writer.ts';
import { decodeUnicode, encodingByFirstCharacter } from '../../detect/byte-order.ts';
import { isString, key, textAt } from '../file/objects.ts';
import { FIELD_NAMES, FIELDS, fieldOf, type Field } from './fields.ts';
import { parseXmp, spellXmp, type XmpProperty } from './xmp.ts';

type Fields = Partial<Record<Field, string>>;

/** Dates are ISO 8601. To change metadata, read it, change that, and write it: what is left out is deleted. */
export interface Metadata extends Fields {
  /** Every XMP property that is not a standard field. */
  custom: XmpProperty[];
  /** The texts in the Info dictionary that are not standard fields. */
  info: Record<string, string>;
}

/** Real packets with thumbnails and a long history have a few megabytes. */
const MAX_XMP_BYTES = 16 * 1024 * 1024;
const INFO_DATE = /^(?:D:)?(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:([+-]\d\d)'?(\d\d)?)?/;

function infoOf({ context }: PDFDocument): PDFDict | undefined {
  const info = context.lookup(context.trailerInfo.Info);
  return info instanceof PDFDict ? info : undefined;
}

function otherTexts(info: PDFDict | undefined): string[] {
  const names = info?.keys().filter((name) => isString(info.lookup(name))) ?? [];
  return names.map((name) => name.decodeText()).filter((name) => FIELD_NAMES.every((it) => FIELDS[it].info !== name));
}

/**
 * A packet that cannot be read counts as none, as it does for viewers. Parsing one is a tenth of a small job, so a caller
 * that wants only some properties gives their names, and a packet without any of them counts as none too.
 */
export function xmpOf({ catalog }: PDFDocument, wanted?: string[]): XmpProperty[] {
  const stream = catalog.lookup(key('Metadata'));
  if (!(stream instanceof PDFRawStream)) return [];
  try {
    const bytes = Buffer.from(decodePDFRawStream(stream).getBytes(MAX_XMP_BYTES));
    const packet = decodeUnicode(bytes, encodingByFirstCharacter(bytes));
    return !wanted || wanted.some((name) => packet.includes(name)) ? parseXmp(packet) : [];
  } catch {
    return [];
  }
}

/** In UTC and whole seconds, which Info and XMP can both say. */
export function isoDate(text: string | undefined): string | undefined {
  const date = new Date(/T[\d:.]+$/.test(text ?? '') ? `${text}Z` : (text ?? ''));
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().replace(/\.\d+/, '');
}

export function fromInfoDate(text = ''): string | undefined {
  const [, year, month = '01', day = '01', hour = '00', minute = '00', second = '00', zone = '+00', zoneMinute = '00'] =
    INFO_DATE.exec(text) ?? [];
  return year && isoDate(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}:${zoneMinute}`);
}

/** Where Info and XMP disagree, Info holds: it is what most tools show and change. */
function fieldsOf(names: readonly Field[], info: PDFDict | undefined, xmp: XmpProperty[]): Fields {
  const fields: Fields = {};
  for (const field of names) {
    const inInfo = textAt(info, FIELDS[field].info);
    const inXmp = xmp.find((it) => fieldOf(it) === field)?.value;
    const value = FIELDS[field].form === 'date' ? (fromInfoDate(inInfo) ?? isoDate(inXmp)) : inInfo || inXmp;
    if (value) fields[field] = value;
  }
  return fields;
}

/** Only these fields, which is quicker than `readMetadata`. */
export function readFields(document: PDFDocument, names: Field[]): Fields {
  const info = infoOf(document);
  const inInfo = fieldsOf(names, info, []);
  const lacking = names.filter((field) => !inInfo[field]);
  const wanted = lacking.map((field) => FIELDS[field].name);
  return { ...inInfo, ...fieldsOf(lacking, undefined, xmpOf(document, wanted)) };
}

export function readMetadata(document: PDFDocument): Metadata {
  const info = infoOf(document);
  const xmp = xmpOf(document);
  return {
    ...fieldsOf(FIELD_NAMES, info, xmp),
    custom: xmp.filter((property) => !fieldOf(property)),
    info: Object.fromEntries(otherTexts(info).map((name) => [name, textAt(info, name) ?? ''])),
  };
}

function toProperty(field: Field, value: string, before: XmpProperty[]): XmpProperty {
  const { namespace, prefix, name, form } = FIELDS[field];
  const property = { namespace, prefix, name, value };
  if (form !== 'Alt' && form !== 'Seq') return property;
  // Translations stay as long as the text that they translate.
  const old = before.find((it) => fieldOf(it) === field && it.value === value);
  if (form === 'Alt' && old?.xml?.includes('<rdf:Alt><rdf:li xml:lang="x-default">')) return old;
  const item = xmlElement('rdf:li', value, { 'xml:lang': form === 'Alt' ? 'x-default' : undefined });
  const list = xmlElement(`rdf:${form}`, [item]);
  return { ...property, xml: xmlText([xmlElement(`${prefix}:${name}`, [list])]) };
}

/** Makes Info and XMP both say exactly this. */
export function writeMetadata(document: PDFDocument, metadata: Metadata): void {
  const { context, catalog } = document;
  const before = xmpOf(document);
  const info = context.obj({});
  for (const [name, text] of Object.entries(metadata.info)) info.set(key(name), PDFHexString.fromText(text));
  const trapped = metadata.custom.find((it) => it.namespace === FIELDS.producer.namespace && it.name === 'Trapped');
  if (trapped) info.set(key('Trapped'), key(trapped.value));
  const properties: XmpProperty[] = [];
  for (const field of FIELD_NAMES) {
    const isDate = FIELDS[field].form === 'date';
    // XML cannot hold most control characters, and both places must hold the same.
    const value = isDate ? isoDate(metadata[field]) : metadata[field]?.replace(/\p{Cc}+/gu, ' ').trim();
    if (!value) continue;
    const written = isDate ? PDFString.of(`D:${value.replace(/\D/g, '')}+00'00'`) : PDFHexString.fromText(value);
    info.set(key(FIELDS[field].info), written);
    properties.push(toProperty(field, value, before));
  }
  context.trailerInfo.Info = context.register(info);
  const packet = Buffer.from(spellXmp([...properties, ...metadata.custom]));
  const stream = PDFRawStream.of(context.obj({ Type: 'Metadata', Subtype: 'XML' }), packet);
  catalog.set(key('Metadata'), context.register(stream));
}
