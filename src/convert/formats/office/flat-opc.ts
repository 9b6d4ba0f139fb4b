// Packs a Flat OPC file, which is an OOXML package written as one XML document, into the ZIP that LibreOffice reads.
import { escapeMarkup } from '../../../markup.ts';
import { damaged } from '../../damage.ts';
import type { FilePart } from '../../parts/part.ts';
import { CONTENT_TYPES, decodeXml, Package } from './package.ts';
import { withFile } from './unlock.ts';
import { childAt, contentOf, elementsOf } from './xml-edits.ts';

export const FLAT_OPC = 'application/x-opc+xml';

const HEAD_BYTES = 1024;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const TYPES_NAMESPACE = 'http://schemas.openxmlformats.org/package/2006/content-types';
const MAIN_PART = /\.main(\+xml)?$/;

/** Office names itself at the top of such a file as it does in its 2003 XML, so it may have been taken for that. */
export async function isFlatOpc({ path, mediaType }: FilePart): Promise<boolean> {
  if (!/ms-wordml$|ms-excel\.spreadsheetml$/.test(mediaType)) return mediaType === FLAT_OPC;
  return withFile(path, async (read) => decodeXml(await read(0, HEAD_BYTES)).includes('<pkg:package'));
}

function typeOfDocument(mainPart: string): string {
  const type = mainPart.replace(MAIN_PART, '').toLowerCase();
  return type.replace(/\.macroenabled(template)?$/, '.macroenabled.12');
}

/** `mediaType` is that of the main part, and tells a text from a workbook or slides. */
export function unflatten(xml: string): { contents: Package; mediaType: string | undefined } {
  const [root] = elementsOf(xml);
  if (!root) throw damaged('its XML is malformed');
  const contents = new Package();
  const overrides: string[] = [];
  let mediaType: string | undefined;
  for (const part of root.children) {
    const { name, contentType = '' } = part.attributes;
    const [text, binary] = [childAt(part, 'xmlData'), childAt(part, 'binaryData')];
    if (!name) continue;
    const entry = name.replace(/^\//, '');
    if (text) contents.write(entry, DECLARATION + contentOf(xml, text));
    if (binary) contents.write(entry, Buffer.from(contentOf(xml, binary), 'base64'));
    overrides.push(`<Override PartName="/${escapeMarkup(entry)}" ContentType="${escapeMarkup(contentType)}"/>`);
    if (MAIN_PART.test(contentType)) mediaType ??= typeOfDocument(contentType);
  }
  contents.write(CONTENT_TYPES, `${DECLARATION}<Types xmlns="${TYPES_NAMESPACE}">${overrides.join('')}</Types>`);
  return { contents, mediaType };
}
