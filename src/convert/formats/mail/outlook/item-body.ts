import { decompressRTF } from '@kenjiuno/decompressrtf';
import { messageOf } from '../../../../errors.ts';
import { checkLimit } from '../../../limits.ts';
import type { MailContent, MailReading } from '../reading.ts';
import { readRtf } from '../rtf/rtf.ts';
import { htmlCharset } from './charsets.ts';
import { textReader, type Properties, type ReadText } from './item.ts';

const BODY = { text: 0x1000, rtf: 0x1009, html: 0x1013 };
// Two bytes stand for at most seventeen, so a header that declares more is merely damaged.
const BEST_RATIO = 8;

function unpackedSize(data: Buffer): number {
  return data.length < 8 ? 0 : Math.min(data.readUInt32LE(4), BEST_RATIO * data.length);
}

function decompress(data: Buffer): Buffer {
  // The library believes the length in the header, however far beyond the data it lies.
  if (data.toString('latin1', 8, 12) === 'LZFu' && data.readUInt32LE() > data.length) throw new Error('it is cut off');
  return Buffer.from(decompressRTF([...data]));
}

/** The richest of the forms in which an item keeps its body. */
export async function bodyOf(
  properties: Properties,
  text: ReadText,
  reading: MailReading,
): Promise<Partial<MailContent>> {
  const html = await textReader(htmlCharset(properties))(properties, BODY.html);
  if (html) return { bodies: [{ html }] };
  const plain = await text(properties, BODY.text);
  const asPlain = { bodies: plain ? [{ text: plain }] : [] };
  const compressed = properties.get(BODY.rtf)?.data;
  if (!compressed?.length) return asPlain;
  checkLimit(reading.limits, 'maxUnpacked', unpackedSize(compressed));
  try {
    const rich = readRtf(decompress(compressed), reading);
    return rich.bodies.some((body) => 'html' in body) || !plain ? rich : asPlain;
  } catch (error) {
    const outcome = plain ? 'Its plain text is shown instead.' : 'It is not shown.';
    reading.warn('MAIL_CONTENT_OMITTED', `The mail's rich text is damaged (${messageOf(error)}). ${outcome}`);
    return asPlain;
  }
}
