import type { PDFDocument } from 'pdf-lib';
import { xmlElement, xmlText, type XmlNode } from '../../../xml-writer.ts';
import { readableBytes, streamAt } from '../file/walk.ts';
import { readMetadata, writeMetadata } from '../metadata/metadata.ts';
import type { XmpProperty } from '../metadata/xmp.ts';
import type { Level } from './level.ts';

const AIIM = 'http://www.aiim.org/pdfa/ns/';
const ID = { namespace: `${AIIM}id/`, prefix: 'pdfaid' };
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
  return [{ namespace: `${AIIM}extension/`, prefix: 'pdfaExtension', name: 'schemas', value: '', xml }];
}

/** Marks the document as PDF/A. XMP properties that might not conform become texts in the Info dictionary. */
export function claimLevel(document: PDFDocument, level: Level): void {
  const metadata = readMetadata(document);
  const kept: XmpProperty[] = [];
  for (const property of metadata.custom.filter(({ namespace }) => !namespace.startsWith(AIIM))) {
    if (!property.xml && !PREDEFINED.test(property.namespace)) kept.push(property);
    else if (property.value) metadata.info[`${property.prefix}:${property.name}`] = property.value;
  }
  const claim = [
    { ...ID, name: 'part', value: level.charAt(0) },
    { ...ID, name: 'conformance', value: 'B' },
  ];
  writeMetadata(document, { ...metadata, custom: [...claim, ...describe(kept), ...kept] });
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
