import { PDFHexString, PDFName, PDFPageLeaf, type PDFContext, type PDFRef } from 'pdf-lib';
import { Pdf } from '../document.ts';
import type { Size } from './paper.ts';
import { pagesFor, type Box, type Extent, type PicturePage, type Setting } from './picture-layout.ts';

/** How a picture's pixels are meant to lie on paper. */
export interface Placement {
  /** Dots per inch, across and down the stored pixels. */
  dpi?: Size;
  /** As in EXIF and TIFF, from 1 to 8. */
  orientation?: number;
}

/** Pixels in an encoding that PDF can hold. */
export interface Picture extends Placement {
  width: number;
  height: number;
  channels: number;
  bits: number;
  data: Uint8Array;
  filter: 'DCTDecode' | 'FlateDecode' | 'CCITTFaxDecode' | 'JPXDecode';
  decodeParms?: Record<string, number | boolean>;
  inverted?: boolean;
  /** Of JPEG 2000: the last channel is opacity. */
  holdsOpacity?: boolean;
  iccProfile?: Uint8Array;
  /** The colours, if the data holds only their numbers. */
  palette?: Buffer;
}

type Matrix = [number, number, number, number, number, number];

const UPRIGHT: Matrix = [1, 0, 0, 1, 0, 0];
/** Each turns or mirrors the unit square onto itself. */
const ORIENTATIONS: Record<number, Matrix> = {
  2: [-1, 0, 0, 1, 1, 0],
  3: [-1, 0, 0, -1, 1, 1],
  4: [1, 0, 0, -1, 0, 1],
  5: [0, -1, -1, 0, 1, 1],
  6: [0, -1, 1, 0, 0, 1],
  7: [0, 1, 1, 0, 0, 0],
  8: [0, 1, -1, 0, 1, 0],
};

// A picture that states no resolution is taken to be made for a screen.
const SCREEN_DPI: Size = [96, 96];
// Writers put 0 or 1 where they know no resolution.
const MIN_DPI = 2;
// Scanners and fax machines work within these resolutions. Below them lie the defaults of programs, 72 and 96.
const [MIN_SCAN_DPI, MAX_SCAN_DPI] = [100, 4800];
const SHARP_SCREEN_DPI = [120, 144, 168, 192, 216, 288];
// Cameras state resolutions such as 180 or 300 that mean nothing. No common sheet has the shape of their pictures.
const CAMERA_SHAPES = [1, 4 / 3, 3 / 2, 16 / 9];
const SHAPE_TOLERANCE = 0.008;
// A little more than the short side of A0, in points.
const WIDEST_SHEET = 2600;
// In pixels. A narrower picture is a rule or a border, with nothing to read.
const MIN_CONTINUED_WIDTH = 100;
const METRES_PER_INCH = 0.0254;

/** From dots per metre. */
export function dpiOfMetric(across: number, down: number): Size {
  return [Math.round(across * METRES_PER_INCH), Math.round(down * METRES_PER_INCH)];
}

function isScanned({ width, height, bits }: Picture, [across, down]: Size, size: Size): boolean {
  const dpi = Math.round(Math.max(across, down));
  if (dpi < MIN_SCAN_DPI || dpi > MAX_SCAN_DPI || Math.min(...size) > WIDEST_SHEET) return false;
  if (bits === 1) return true;
  const shape = Math.max(width, height) / Math.min(width, height);
  const isPhoto = CAMERA_SHAPES.some((usual) => Math.abs(shape / usual - 1) < SHAPE_TOLERANCE);
  return !isPhoto && !SHARP_SCREEN_DPI.includes(dpi);
}

function extentOf(picture: Picture, sideways: boolean, { manner }: Setting): Extent {
  const dpi = picture.dpi?.every((value) => Number.isFinite(value) && value >= MIN_DPI) ? picture.dpi : SCREEN_DPI;
  const stated: Size = [(72 * picture.width) / dpi[0], (72 * picture.height) / dpi[1]];
  const isTrueSize = isScanned(picture, dpi, stated);
  // On paper, a resolution that is too low would enlarge the picture, and one that is absurdly high would hide it.
  const finest = Math.max(...dpi);
  const isOdd = finest < SCREEN_DPI[0] || finest > MAX_SCAN_DPI;
  const scale = manner === 'attached' && isOdd ? finest / SCREEN_DPI[0] : 1;
  const [across, down] = [stated[0] * scale, stated[1] * scale];
  const mayContinue = (sideways ? picture.height : picture.width) >= MIN_CONTINUED_WIDTH;
  return { size: sideways ? [down, across] : [across, down], isTrueSize, mayContinue };
}

function rounded(points: number): number {
  return Number(points.toFixed(3));
}

function drawingOf({ paper, box, window }: PicturePage, turn: Matrix): string {
  const corner = ({ left, top, height }: Box): string => [left, paper[1] - top - height].map(rounded).join(' ');
  const clip = window ? `${corner(window)} ${rounded(window.width)} ${rounded(window.height)} re W n ` : '';
  return `q ${clip}${rounded(box.width)} 0 0 ${rounded(box.height)} ${corner(box)} cm ${turn.join(' ')} cm /Picture Do Q`;
}

function deviceSpaceOf(channels: number): string {
  if (channels === 1) return 'DeviceGray';
  return channels === 4 ? 'DeviceCMYK' : 'DeviceRGB';
}

function embed(context: PDFContext, picture: Picture): PDFRef {
  const { channels, iccProfile, palette } = picture;
  const device = deviceSpaceOf(channels);
  const profile = iccProfile && context.register(context.flateStream(iccProfile, { N: channels, Alternate: device }));
  const space = profile ? ['ICCBased', profile] : device;
  const colours = palette
    ? ['Indexed', space, Math.floor(palette.length / channels) - 1, PDFHexString.of(palette.toString('hex'))]
    : space;
  const stream = context.stream(picture.data, {
    Type: 'XObject',
    Subtype: 'Image',
    Width: picture.width,
    Height: picture.height,
    // JPEG 2000 data states both itself.
    ...(picture.filter === 'JPXDecode' ? {} : { BitsPerComponent: picture.bits, ColorSpace: colours }),
    SMaskInData: picture.holdsOpacity ? 1 : undefined,
    Filter: picture.filter,
    DecodeParms: picture.decodeParms,
    Decode: picture.inverted ? Array.from({ length: channels }, () => [1, 0]).flat() : undefined,
  });
  return context.register(stream);
}

/** Each picture is stored once, however many pages show it. `onPage` hears the count, and may throw to stop. */
export async function picturesToPdf(
  pictures: Picture[],
  setting: Setting,
  onPage?: (count: number) => void,
): Promise<{ pdf: Pdf; pages: PicturePage[] }> {
  const pdf = await Pdf.create();
  const { context, catalog } = pdf.edit();
  const tree = catalog.Pages();
  const parent = catalog.get(PDFName.of('Pages')) as PDFRef;
  // Pages of one size share their drawing instructions.
  const drawings = new Map<string, PDFRef>();
  const pages: PicturePage[] = [];
  for (const picture of pictures) {
    const turn = ORIENTATIONS[picture.orientation ?? 1] ?? UPRIGHT;
    let stored: PDFRef | undefined;
    for (const layout of pagesFor(extentOf(picture, turn[0] === 0, setting), setting)) {
      pages.push(layout);
      onPage?.(pages.length);
      const drawing = drawingOf(layout, turn);
      if (!drawings.has(drawing)) drawings.set(drawing, context.register(context.stream(drawing)));
      stored ??= embed(context, picture);
      const page = context.obj({
        Type: 'Page',
        Parent: parent,
        MediaBox: [0, 0, ...layout.paper].map(rounded),
        Resources: { XObject: { Picture: stored } },
        Contents: drawings.get(drawing),
      });
      // `addPage` walks all earlier pages each time.
      tree.pushLeafNode(context.register(PDFPageLeaf.fromMapWithContext(page.asMap(), context)));
    }
  }
  return { pdf, pages };
}
