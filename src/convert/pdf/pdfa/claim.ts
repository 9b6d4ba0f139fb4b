import type { PDFDocument } from 'pdf-lib';
import { xmlElement, xmlText, type XmlNode } from '../../../xml-writer.ts';
import { readableBytes, streamAt } from '../file/walk.ts';
import { FIELD_NAMES } from '../metadata/fields.ts';
import { readMetadata, writeMetadata, xmpOf } from '../metadata/metadata.ts';
import type { XmpProperty } from '../metadata/xmp.ts';
import { embeddedNames } from './files.ts';
import { LEVELS, type Level } from './level.ts';

const AIIM = 'http://www.aiim.org/pdfa/ns/';
export const ID = { namespace: `${AIIM}id/`, prefix: 'pdfaid' };
export const EXTENSION = { namespace: `${AIIM}extension/`, prefix: 'pdfaExtension' };
/** In characters of two bytes, of which a string may have 32,767. */
const LONGEST_TEXT = 16000;
const PIECE = new RegExp(`[^]{1,${LONGEST_TEXT / 2}}`, 'gu');
/** Schemas whose properties have fixed types, which differ between the parts of PDF/A. */
const PREDEFINED =
  /^http:\/\/(purl\.org\/dc\/|ns\.adobe\.com\/(xap|xmp|pdf|photoshop|tiff|exif|camera-raw-settings)\/)/;

function structure(prefix: string, texts: Record<string, string>, more: XmlNode[] = []): XmlNode {
  const fields = Object.entries(texts).map(([name, text]) => xmlElement(`${prefix}:${name}`, text));
  return xmlElement('rdf:li', [...fields, ...more], { 'rdf:parseType': 'Resource' });
}

/** PDF/A allows custom properties only where the file describes them. */
function describe(properties: XmpProperty[]): XmpProperty[] {
  const prefixes = new Map(properties.map(({ namespace, prefix }) => [namespace, prefix]));
  if (prefixes.size === 0) return [];
  const schemas = [...prefixes].map(([namespaceURI, prefix]) => {
    const items = properties
      .filter(({ namespace }) => namespace === namespaceURI)
      .map(({ name }) =>
        structure('pdfaProperty', { name, valueType: 'Text', category: 'external', description: name }),
      );
    const list = xmlElement('pdfaSchema:property', [xmlElement('rdf:Seq', items)]);
    return structure('pdfaSchema', { schema: prefix, namespaceURI, prefix }, [list]);
  });
  const declarations = { 'xmlns:pdfaSchema': `${AIIM}schema#`, 'xmlns:pdfaProperty': `${AIIM}property#` };
  const xml = xmlText([xmlElement('pdfaExtension:schemas', [xmlElement('rdf:Bag', schemas)], declarations)]);
  return [{ ...EXTENSION, name: 'schemas', value: '', xml }];
}

/** The level that the document says it has. Levels A and U include B. */
export function claimedLevel(document: PDFDocument): Level | undefined {
  const claim = readMetadata(document).custom.filter(({ namespace }) => namespace === ID.namespace);
  const [part, conformance] = ['part', 'conformance'].map((wanted) => claim.find(({ name }) => name === wanted)?.value);
  const known = part === '1' ? /^[AB]$/ : /^[ABU]$/;
  return known.test(conformance ?? '') ? LEVELS.find((level) => level === `${part}b`) : undefined;
}

/** The schemas of an e-invoice or e-order (Factur-X, ZUGFeRD, Order-X) whose XML file is not embedded. */
function orphanedSchemas(document: PDFDocument): string[] {
  const naming = xmpOf(document, ['DocumentFileName']).filter(({ name }) => name === 'DocumentFileName');
  const present = naming.length > 0 ? embeddedNames(document) : [];
  return naming.filter(({ value }) => !present.includes(value.trim())).map(({ namespace }) => namespace);
}

export function namesMissingFile(document: PDFDocument): boolean {
  return orphanedSchemas(document).length > 0;
}

/** Without its XML a PDF is no e-invoice, and must not say so. For one that is not marked PDF/A, or not yet. */
export function forgetMissingFiles(document: PDFDocument): void {
  const orphaned = orphanedSchemas(document);
  if (orphaned.length === 0) return;
  const metadata = readMetadata(document);
  const gone = [...orphaned, EXTENSION.namespace];
  writeMetadata(document, {
    ...metadata,
    custom: metadata.custom.filter(({ namespace }) => !gone.includes(namespace)),
  });
}

/** A text that is too long for one string goes on under "name 2", "name 3" and so on. */
function inPieces(info: Record<string, string>): Record<string, string> {
  const entries = Object.entries(info).flatMap(([name, text]): [string, string][] => {
    if (text.length <= LONGEST_TEXT) return [[name, text]];
    return [...text.matchAll(PIECE)].map(([piece], index) => [index === 0 ? name : `${name} ${index + 1}`, piece]);
  });
  return Object.fromEntries(entries);
}

/** Marks the document as PDF/A. XMP properties that might not conform become texts in the Info dictionary. */
export function claimLevel(document: PDFDocument, level: Level): void {
  forgetMissingFiles(document);
  const metadata = readMetadata(document);
  const kept: XmpProperty[] = [];
  for (const property of metadata.custom.filter(({ namespace }) => !namespace.startsWith(AIIM))) {
    // A preview of the first page says nothing as text.
    if (property.name === 'Thumbnails' && PREDEFINED.test(property.namespace)) continue;
    if (!property.xml && !PREDEFINED.test(property.namespace)) kept.push(property);
    else if (property.value) metadata.info[`${property.prefix}:${property.name}`] = property.value;
  }
  for (const field of FIELD_NAMES) {
    const text = metadata[field] ?? '';
    if (text.length <= LONGEST_TEXT) continue;
    metadata.info[`Full ${field}`] = text;
    metadata[field] = text.match(PIECE)?.[0];
  }
  const claim = [
    { ...ID, name: 'part', value: level.charAt(0) },
    { ...ID, name: 'conformance', value: 'B' },
  ];
  writeMetadata(document, {
    ...metadata,
    info: inPieces(metadata.info),
    custom: [...claim, ...describe(kept), ...kept],
  });
}

/** A changed document may no longer be the PDF/A that it was. */
export function withdrawClaim(document: PDFDocument): void {
  if (!readableBytes(streamAt(document.catalog, 'Metadata'))?.includes(ID.namespace)) return;
  const metadata = readMetadata(document);
  writeMetadata(document, {
    ...metadata,
    custom: metadata.custom.filter(({ namespace }) => namespace !== ID.namespace),
  });
}
