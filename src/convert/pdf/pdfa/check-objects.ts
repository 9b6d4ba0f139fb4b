import { PDFArray, PDFBool, PDFName, PDFNumber, PDFStream, type PDFDict, type PDFObject } from 'pdf-lib';
import { dictAt, isString, key, numberAt, textAt, textOf } from '../file/objects.ts';
import { dictOf, filtersOf, readableBytes, streamAt, valuesAt } from '../file/walk.ts';
import { isAllowedJpeg2000 } from './jpeg2000.ts';
import type { Level, Report } from './level.ts';

export const TRANSPARENCY = 'transparency';
export const LAYERS = 'layers';
export const INTENTS = ['RelativeColorimetric', 'AbsoluteColorimetric', 'Perceptual', 'Saturation'];
export const CMYK = 'CMYK colour without a profile';

const FILTERS = /^(FlateDecode|DCTDecode|CCITTFaxDecode|JBIG2Decode|RunLengthDecode|ASCII(85|Hex)Decode)$/;
const PLAIN_BLENDS = /^(Normal|Compatible)$/;
const BLENDS =
  /^(Multiply|Screen|Overlay|Darken|Lighten|Color(Dodge|Burn)?|(Hard|Soft)Light|Difference|Exclusion|Hue|Saturation|Luminosity)$/;
const ANY_PROFILE = /^(prtr|mntr|scnr|spac)/;
const PROCESS_INKS = ['Cyan', 'Magenta', 'Yellow', 'Black', 'None'].map(key);
const PROFILE_CHANNELS: Record<string, number> = { GRAY: 1, 'RGB ': 3, 'Lab ': 3, CMYK: 4 };

/** The limits that ISO 19005 takes over from PDF 1.4 and 1.7. */
export function checkSize(object: PDFObject, level: Level, report: Report): void {
  const first = level === '1b';
  if (object instanceof PDFNumber) {
    const value = object.asNumber();
    if (Math.abs(value) > (first && !Number.isInteger(value) ? 32767 : 2 ** 31 - 1)) report('too large a number');
  } else if (object instanceof PDFName) {
    if (object.sizeInBytes() > 128 && object.asBytes().length > 127) report('too long a name');
  } else if (isString(object)) {
    if (object.sizeInBytes() > 32767 && object.asBytes().length > (first ? 65535 : 32767)) report('too long a string');
  } else if (object instanceof PDFArray) {
    if (first && object.size() > 8191) report('an array of more than 8191 items');
  } else {
    const names = dictOf(object)?.keys() ?? [];
    if (first && names.length > 4095) report('a dictionary of more than 4095 entries');
    for (const name of names) checkSize(name, level, report);
  }
}

/** `kind` is for the profile's class and colour space, which follow one another in its header. */
export function checkProfile(stream: PDFObject | undefined, level: Level, report: Report, kind = ANY_PROFILE): void {
  const bytes = readableBytes(stream instanceof PDFStream ? stream : undefined) ?? Buffer.alloc(0);
  const sound =
    kind.test(bytes.toString('latin1', 12, 20)) &&
    PROFILE_CHANNELS[bytes.toString('latin1', 16, 20)] === numberAt(dictOf(stream), 'N');
  if (!sound || bytes.readUInt8(8) > (level === '1b' ? 2 : 4)) report('a colour profile of the wrong kind or version');
}

export function checkStream(stream: PDFStream, level: Level, report: Report): void {
  const { dict } = stream;
  for (const filter of filtersOf(dict)) {
    const allowed = filter === 'JPXDecode' ? level !== '1b' && isAllowedJpeg2000(stream) : FILTERS.test(filter);
    if (!allowed) report(`a stream coded with ${filter}`);
  }
  if (['F', 'FFilter', 'Ref'].some((name) => dict.has(key(name)))) report('content in another file');
  if ([textAt(dict, 'Subtype'), textAt(dict, 'Subtype2')].includes('PS')) report('PostScript code');
}

function checkState(dict: PDFDict, level: Level, report: Report): void {
  const blends = valuesAt(dict, 'BM').map((mode) => textOf(mode) ?? '');
  const special = blends.filter((mode) => !PLAIN_BLENDS.test(mode));
  if (special.some((mode) => !BLENDS.test(mode))) report('an unknown blend mode');
  if (level !== '1b') return;
  const translucent = ['CA', 'ca'].some((name) => (numberAt(dict, name) ?? 1) !== 1);
  if (translucent || special.length > 0 || dictOf(dict.lookup(key('SMask')))) report(TRANSPARENCY);
  if (textAt(dict, 'Type') === 'OCG' || dict.has(key('OC'))) report(LAYERS);
  if (numberAt(dict, 'BitsPerComponent') === 16 && dict.has(key('Width'))) report('a picture of 16 bits');
}

/** Checks one object among the resources of a drawing, for an output intent of sRGB. */
export function checkResource(object: PDFObject, level: Level, report: Report): void {
  checkSize(object, level, report);
  if (object === key('DeviceCMYK')) report(CMYK);
  if (object instanceof PDFStream) checkStream(object, level, report);
  if (object instanceof PDFArray && object.size() > 1) {
    const family = object.lookup(0);
    const detail = object.lookup(1);
    if (family === key('ICCBased')) checkProfile(detail, level, report);
    if (family === key('DeviceN') && detail instanceof PDFArray) {
      if (detail.size() > (level === '1b' ? 8 : 32)) report('too many inks');
      const colorants = object.size() > 4 ? dictAt(dictOf(object.lookup(4)), 'Colorants') : undefined;
      const known = new Set<PDFObject | undefined>([...PROCESS_INKS, ...(colorants?.keys() ?? [])]);
      const described = detail.asArray().every((_, index) => known.has(detail.lookup(index)));
      if (level !== '1b' && !described) report('inks that are not described');
    }
  }
  const dict = dictOf(object);
  if (dict) checkState(dict, level, report);
}

export function checkInlineImage(image: PDFDict, report: Report): void {
  const values = (...names: string[]): PDFObject[] => names.flatMap((name) => valuesAt(image, name));
  const has = (pattern: RegExp, ...names: string[]): boolean =>
    values(...names).some((value) => pattern.test(textOf(value) ?? ''));
  if (has(/CMYK$/, 'CS', 'ColorSpace')) report(CMYK);
  if (has(/^(LZW|JPX|Crypt)/, 'F', 'Filter')) report('an inline picture in a forbidden coding');
  if (values('I', 'Interpolate').includes(PDFBool.True)) report('a smoothed inline picture');
}

/** A soft mask that hides nothing, as browsers write for every PNG with an alpha channel. */
export function hasIdleMask(image: PDFDict): boolean {
  const mask = streamAt(image, 'SMask');
  if (!mask || ['Decode', 'DecodeParms'].some((name) => mask.dict.has(key(name)))) return false;
  return readableBytes(mask)?.every((byte) => byte === 0xff) ?? false;
}
