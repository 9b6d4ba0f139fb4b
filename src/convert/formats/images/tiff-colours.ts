// Turns the samples that sharp gets wrong or refuses into 8 bits on white: Lab (TIFF 6.0, section 23), floats, signed
// numbers and odd depths. Colour profiles are left out.
import type { Workspace } from '../../parts/workspace.ts';
import type { Picture } from '../../pdf/pages/picture.ts';
import { encodeExactly } from './decode-picture.ts';
import { PHOTOMETRIC, SAMPLE_FORMAT, unsupportedTiff, type TiffPage } from './tiff-page.ts';
import { readPlanes } from './tiff-planes.ts';
import { canReadSamples, rowReader, type RowReader } from './tiff-samples.ts';
import { TAG } from './tiff-tags.ts';

/** The grey, or the red, green and blue, from 0 to 1, of the pixel whose samples start at `at`. */
type Colouring = (row: Float64Array, at: number) => number[];

const COLOUR_CHANNELS: Record<number, number> = {
  [PHOTOMETRIC.whiteIsZero]: 1,
  [PHOTOMETRIC.blackIsZero]: 1,
  [PHOTOMETRIC.rgb]: 3,
  [PHOTOMETRIC.cmyk]: 4,
  [PHOTOMETRIC.lab]: 3,
  [PHOTOMETRIC.iccLab]: 3,
};
const ALPHA = { premultiplied: 1, plain: 2 };
// Floats run from 0 to 1, and highlights a little beyond. Larger ones are measurements.
const BRIGHTEST_FLOAT = 4;
// A sensor of 12 bits fills this share of 16, and would print black.
const DARK_SHARE = 1 / 16;

function gamma(linear: number): number {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
}

/** From the white of D50 to sRGB. */
function labToRgb(lightness: number, a: number, b: number): number[] {
  const cubed = (value: number): number => (value > 6 / 29 ? value ** 3 : (108 / 841) * (value - 4 / 29));
  const middle = (lightness + 16) / 116;
  const [x, y, z] = [0.9642 * cubed(middle + a / 500), cubed(middle), 0.8249 * cubed(middle - b / 200)];
  return [
    gamma(3.1339 * x - 1.6169 * y - 0.4906 * z),
    gamma(-0.9788 * x + 1.9161 * y + 0.0335 * z),
    gamma(0.0719 * x - 0.229 * y + 1.4052 * z),
  ];
}

function labColouring({ bits, photometric, sampleFormat }: TiffPage): Colouring {
  if (sampleFormat !== SAMPLE_FORMAT.unsigned) throw unsupportedTiff('Lab in signed numbers or floats');
  const range = 2 ** bits;
  const centred = (value: number): number => {
    if (photometric === PHOTOMETRIC.iccLab) return value - range / 2;
    return value >= range / 2 ? value - range : value;
  };
  const axis = (value = 0): number => (256 * centred(value)) / range;
  return (row, at) => labToRgb((100 * (row[at] ?? 0)) / (range - 1), axis(row[at + 1]), axis(row[at + 2]));
}

function fullValue({ bits, sampleFormat }: TiffPage): number {
  if (sampleFormat === SAMPLE_FORMAT.float) return 1;
  return 2 ** (sampleFormat === SAMPLE_FORMAT.signed ? bits - 1 : bits) - 1;
}

/** The samples that stand for none and all. Measurements are stretched over what occurs. */
function rangeOf(page: TiffPage, colours: number, readRow: RowReader): [number, number] {
  const row = new Float64Array(page.width * page.channels);
  let [lowest, highest] = [0, 0];
  for (let y = 0; y < page.height; y++) {
    readRow(y, row);
    for (let at = 0; at < row.length; at++) {
      const value = row[at] ?? 0;
      if (at % page.channels >= colours || !Number.isFinite(value)) continue;
      lowest = Math.min(lowest, value);
      highest = Math.max(highest, value);
    }
  }
  const full = fullValue(page);
  const isMeasured =
    page.sampleFormat === SAMPLE_FORMAT.float
      ? highest > BRIGHTEST_FLOAT || lowest <= -1
      : lowest < 0 || (page.bits > 8 && highest < DARK_SHARE * full);
  return isMeasured && highest > lowest ? [lowest, highest] : [0, full];
}

function colouringOf(page: TiffPage, colours: number, readRow: RowReader): Colouring {
  const { photometric } = page;
  if (photometric === PHOTOMETRIC.lab || photometric === PHOTOMETRIC.iccLab) return labColouring(page);
  const [none, all] = rangeOf(page, colours, readRow);
  const share = (value = 0): number => (value - none) / (all - none);
  if (photometric === PHOTOMETRIC.whiteIsZero) return (row, at) => [1 - share(row[at])];
  if (photometric === PHOTOMETRIC.blackIsZero) return (row, at) => [share(row[at])];
  if (photometric === PHOTOMETRIC.rgb) return (row, at) => [share(row[at]), share(row[at + 1]), share(row[at + 2])];
  return (row, at) => [0, 1, 2].map((ink) => (1 - share(row[at + ink])) * (1 - share(row[at + 3])));
}

export async function pictureOfSamples(page: TiffPage, workspace: Workspace): Promise<Picture> {
  const { width, height, channels } = page;
  const colours = COLOUR_CHANNELS[page.photometric];
  if (!colours || colours > channels || !canReadSamples(page)) throw unsupportedTiff('this kind of samples');
  const readRow = rowReader(page, await readPlanes(page, workspace));
  const colourAt = colouringOf(page, colours, readRow);
  const alpha = channels > colours ? page.tags.first(TAG.extraSamples) : undefined;
  const hasAlpha = alpha === ALPHA.plain || alpha === ALPHA.premultiplied;
  const full = fullValue(page);

  const shown = colours === 1 ? 1 : 3;
  const pixels = new Uint8ClampedArray(width * height * shown);
  const row = new Float64Array(width * channels);
  for (let y = 0, filled = 0; y < height; y++) {
    readRow(y, row);
    for (let at = 0; at < row.length; at += channels) {
      const opacity = hasAlpha ? (row[at + colours] ?? 0) / full : 1;
      const weight = alpha === ALPHA.premultiplied ? 1 : opacity;
      for (const value of colourAt(row, at)) pixels[filled++] = 255 * (value * weight + 1 - opacity);
    }
  }
  return encodeExactly(pixels, { width, height, channels: shown });
}
