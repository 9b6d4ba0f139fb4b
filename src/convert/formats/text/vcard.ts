// Prints each contact of a vCard file as fields, with its photo.
import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { guessWideEncoding, readByteOrderMark } from '../../detect/byte-order.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import { keepOriginal } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Block } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
import { decodePart } from './decode.ts';
import { checkTextSize, renderBlocks, renderFixedPitch } from './pages.ts';
import { GREY, rowsOf, textOf } from './vcard-fields.ts';
import { readProperties, type Property } from './vcard-lines.ts';

/** The longer side of a photo, in points and at most in pixels. */
const PHOTO = { points: 96, pixels: 600 };
// JPEG, PNG, GIF, WebP and TIFF. A drawing could point at other files.
const PICTURE = /^(\xff\xd8|\x89PNG|GIF8|RIFF|II\*|MM\0\*)/;
// Stands between values that are decoded together. No file holds it.
const SEPARATOR = `\n${randomUUID()}\n`;

/** A card inside another, as an agent's, follows it. Lines outside any card form one of their own. */
function cardsOf(properties: Property[]): Property[][] {
  const cards: Property[][] = [];
  const open: Property[][] = [];
  const begin = (): Property[] => {
    const card: Property[] = [];
    cards.push(card);
    open.push(card);
    return card;
  };
  for (const property of properties) {
    const isCard = /^vcard$/i.test(property.value.trim());
    if (isCard && property.name === 'BEGIN') begin();
    else if (isCard && property.name === 'END') open.pop();
    else (open.at(-1) ?? begin()).push(property);
  }
  return cards.filter((card) => card.length > 0);
}

/** Nothing for bytes that are no readable picture. */
async function pictureOf(bytes: Buffer, limits: Limits): Promise<Block | undefined> {
  if (!PICTURE.test(bytes.toString('latin1', 0, 4))) return undefined;
  const { default: sharp } = await import('sharp');
  const picture = sharp(bytes, { limitInputPixels: false });
  const size = await picture.metadata().catch(() => undefined);
  if (!size) return undefined;
  checkLimit(limits, 'maxPixels', size.width * size.height);
  const small = picture.autoOrient().resize(PHOTO.pixels, PHOTO.pixels, { fit: 'inside', withoutEnlargement: true });
  const jpeg = small.flatten({ background: 'white' }).jpeg({ quality: 90 });
  const made = await jpeg.toBuffer({ resolveWithObject: true }).catch(() => undefined);
  if (!made) return undefined;
  const { width, height } = made.info;
  return { type: 'picture', bytes: made.data, width: width * Math.min(1, PHOTO.points / Math.max(width, height)) };
}

function blocksOf(card: Property[], pictures: Map<Property, Block>): Block[] {
  const isOld = card.some(({ name, value }) => name === 'VERSION' && value.trim() === '2.1');
  const describe = (property: Property): string =>
    property.bytes ? `A file of ${property.bytes.length} bytes, not shown` : textOf(property, isOld);
  const names = ['FN', 'N', 'ORG'].flatMap((wanted) => card.filter(({ name }) => name === wanted));
  const title = names.map(describe).find(Boolean) ?? '';
  const repeatsTitle = (property: Property): boolean =>
    /^F?N$/.test(property.name) && describe(property) === title && !property.parameters.has('SORT-AS');
  const fields = card.filter((property) => !pictures.has(property) && !repeatsTitle(property));
  return [
    { type: 'text', text: 'Contact', color: GREY },
    { type: 'text', text: title, size: 15, bold: true },
    { type: 'rule' },
    ...card.flatMap((property): Block[] => {
      const picture = pictures.get(property);
      return picture ? [{ type: 'space', height: 6 }, picture, { type: 'space', height: 6 }] : [];
    }),
    { type: 'table', rows: rowsOf(fields, describe) },
    { type: 'space', height: 16 },
  ];
}

async function propertiesOf(part: FilePart, context: FormatContext): Promise<Property[]> {
  const file = await readFile(part.path);
  const wide = (readByteOrderMark(file)?.encoding ?? guessWideEncoding(file, 'text') ?? 'utf-8') !== 'utf-8';
  const bytes = wide ? Buffer.from(await decodePart(file, part, context)) : file;
  // Values are too short to guess a code page from each, so those that need a guess are decoded together.
  const unknown: Buffer[] = [];
  const read = await readProperties(bytes, (value) => {
    if (!isUtf8(value)) unknown.push(value);
    return Promise.resolve(String(value));
  });
  if (unknown.length === 0) return read;
  const all = Buffer.from(unknown.map((value) => value.toString('latin1')).join(SEPARATOR), 'latin1');
  const texts = (await decodePart(all, part, context)).split(SEPARATOR).reverse();
  return readProperties(bytes, (value) => Promise.resolve(isUtf8(value) ? String(value) : (texts.pop() ?? '')));
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  checkTextSize(part, context);
  const properties = await propertiesOf(part, context);
  const cards = cardsOf(properties);
  if (cards.length === 0) {
    workspace.warn(part, 'SHOWN_AS_TEXT', 'The file holds no contact, so its source text is shown.');
    return renderFixedPitch(await decodePart(await readFile(part.path), part, context), part, context);
  }
  const files = properties.filter(({ bytes }) => bytes?.length);
  const pictures = new Map<Property, Block>();
  for (const file of files) {
    const picture = file.bytes && (await pictureOf(file.bytes, workspace.limits));
    if (picture) pictures.set(file, picture);
  }
  const blocks = cards.flatMap((card) => blocksOf(card, pictures));
  const { pdf } = await renderBlocks(blocks, part, context);
  if (pictures.size < files.length) {
    const message = 'Keys, sounds and unreadable pictures inside the contact are only named.';
    keepOriginal(part, pdf, workspace, 'CONTENT_NOT_PRINTED', message);
  }
  return pdf;
}
