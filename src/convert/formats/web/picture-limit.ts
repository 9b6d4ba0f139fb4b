import { checkLimit, type Limits } from '../../limits.ts';

// PNG, JPEG, GIF, WebP and AVIF: what packs many pixels into few bytes. A browser goes by these, not by the label.
const PACKED_PICTURE = /^(\x89PNG|\xff\xd8|GIF8|RIFF|.{4}ftyp)/s;
const BASE64 = /(?<=;base64,)[A-Za-z\d+/=\s]+/gi;

/** Checks the size that a picture declares, before a browser decodes it. A drawing may hold pictures in turn. */
export async function checkPicture(content: Uint8Array, limits: Limits): Promise<void> {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (!PACKED_PICTURE.test(bytes.toString('latin1', 0, 8))) return checkPicturesIn(bytes.toString('latin1'), limits);
  const { default: sharp } = await import('sharp');
  const header = sharp(bytes, { limitInputPixels: false, failOn: 'none' }).metadata();
  // A damaged one shows as a placeholder, with a warning.
  const { width, height } = await header.catch(() => ({ width: 0, height: 0 }));
  checkLimit(limits, 'maxPixels', width * height);
}

/** The same for each picture that HTML or SVG carries in a `data:` address. */
export async function checkPicturesIn(markup: string, limits: Limits): Promise<void> {
  for (const payload of new Set(markup.match(BASE64))) await checkPicture(Buffer.from(payload, 'base64'), limits);
}
