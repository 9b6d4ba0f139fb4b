import { decompressRTF } from '@kenjiuno/decompressrtf';
import { messageOf } from '../../../../errors.ts';
import { checkLimit } from '../../../limits.ts';
import type { MailContent, MailReading } from '../reading.ts';
import { readRtf, wrappedIn } from '../rtf/rtf.ts';
import { htmlCharset } from './charsets.ts';
import { numberOf, textReader, type Properties, type ReadText } from './item.ts';

const BODY = { text: 0x1000, rtf: 0x1009, html: 0x1013 };
const NATIVE_BODY = 0x1016;
const NATIVE = { text: 1, rtf: 2 };
const RTF_IN_SYNC = 0x0e1f;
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

/** Whether the HTML may be left over from before the mail was edited ([MS-OXBBODY], 2.1.3.1). */
function mayBeStale(properties: Properties): boolean {
  const native = numberOf(properties, NATIVE_BODY);
  if (native) return native === NATIVE.rtf;
  return properties.get(RTF_IN_SYNC)?.data[0] !== 0;
}

/** The form of an item's body in which it was last written, or else the richest. */
export async function bodyOf(
  properties: Properties,
  text: ReadText,
  reading: MailReading,
): Promise<Partial<MailContent>> {
  const html = await textReader(htmlCharset(properties), reading.clues)(properties, BODY.html);
  const plain = await text(properties, BODY.text);
  const native = numberOf(properties, NATIVE_BODY);
  const asPlain = { bodies: plain ? [{ text: plain }] : [] };
  const withoutRtf = html && !(plain && native === NATIVE.text) ? { bodies: [{ html }] } : asPlain;
  const compressed = properties.get(BODY.rtf)?.data;
  if (!compressed?.length || (html && !mayBeStale(properties))) return withoutRtf;
  checkLimit(reading.limits, 'maxUnpacked', unpackedSize(compressed));
  try {
    const rtf = decompress(compressed);
    if (html && native !== NATIVE.rtf && wrappedIn(rtf)) return withoutRtf;
    const rich = readRtf(rtf, reading);
    return rich.bodies.some((body) => 'html' in body) || withoutRtf.bodies.length === 0 ? rich : withoutRtf;
  } catch (error) {
    const other = html ? 'HTML' : 'plain text';
    const outcome = html || plain ? `Its ${other} is shown instead.` : 'It is not shown.';
    reading.warn('MAIL_CONTENT_OMITTED', `The mail's rich text is damaged (${messageOf(error)}). ${outcome}`);
    return withoutRtf;
  }
}
