import sharp from 'sharp';
import { checkPdf } from '../compare.ts';
import type { Upload } from '../gateway.ts';

const START_OF_SCAN = Buffer.from([0xff, 0xda]);

const picture = sharp(Buffer.alloc(32 * 32 * 3, 'a tiny picture'), { raw: { width: 32, height: 32, channels: 3 } });

/** So little work that all around the conversion is what gets measured. */
export const TINY: Upload = { name: 'tiny.jpg', content: await picture.jpeg().toBuffer() };

export const TINY_INPUT = { name: TINY.name, contentBase64: TINY.content.toString('base64') };

export async function checkTiny(pdf: Buffer): Promise<void> {
  await checkPdf(pdf, 1);
  const scan = TINY.content.subarray(TINY.content.indexOf(START_OF_SCAN));
  if (!pdf.includes(scan)) throw new Error('The result lacks the picture.');
}
