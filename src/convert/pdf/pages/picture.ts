import { PDFHexString, PDFName, PDFPageLeaf, type PDFContext, type PDFRef } from 'pdf-lib';
import { Pdf } from '../document.ts';
import { paperSize, type PaperName, type Size } from './paper.ts';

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
  filter: 'DCTDecode' | 'FlateDecode' | 'CCITTFaxDecode';
  decodeParms?: Record<string, number | boolean>;
  inverted?: boolean;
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
// The range of page edges, in points, that PDF viewers must support.
const MIN_EDGE = 3;
const MAX_EDGE = 14_400;
const METRES_PER_INCH = 0.0254;

/** From dots per metre. */
export function dpiOfMetric(across: number, down: number): Size {
  return [Math.round(across * METRES_PER_INCH), Math.round(down * METRES_PER_INCH)];
}

function trueSize({ width, height, dpi }: Picture, sideways: boolean): Size {
  const [across, down] = dpi?.every((value) => Number.isFinite(value) && value >= MIN_DPI) ? dpi : SCREEN_DPI;
  const size: Size = [(72 * width) / across, (72 * height) / down];
  const scale = Math.min(Math.max(1, MIN_EDGE / Math.min(...size)), MAX_EDGE / Math.max(...size));
  return sideways ? [size[1] * scale, size[0] * scale] : [size[0] * scale, size[1] * scale];
}

function rounded(points: number): number {
  return Number(points.toFixed(3));
}

function paperFor([width, height]: Size, name: PaperName): Size {
  const [short, long] = paperSize(name);
  return width > height && width > short ? [long, short] : [short, long];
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
  const stream = context.stream(picture.data, {
    Type: 'XObject',
    Subtype: 'Image',
    Width: picture.width,
    Height: picture.height,
    BitsPerComponent: picture.bits,
    ColorSpace: palette
      ? ['Indexed', space, Math.floor(palette.length / channels) - 1, PDFHexString.of(palette.toString('hex'))]
      : space,
    Filter: picture.filter,
    DecodeParms: picture.decodeParms,
    Decode: picture.inverted ? Array.from({ length: channels }, () => [1, 0]).flat() : undefined,
  });
  return context.register(stream);
}

/** A page for each picture: of its own size, or of the given paper, on which it is centred and shrunk to fit. */
export async function picturesToPdf(pictures: Picture[], paper: PaperName | undefined): Promise<Pdf> {
  const pdf = await Pdf.create();
  const { context, catalog } = pdf.edit();
  const tree = catalog.Pages();
  const parent = catalog.get(PDFName.of('Pages')) as PDFRef;
  // Pages of one size share their drawing instructions.
  const drawings = new Map<string, PDFRef>();
  for (const picture of pictures) {
    const turn = ORIENTATIONS[picture.orientation ?? 1] ?? UPRIGHT;
    const size = trueSize(picture, turn[0] === 0);
    const [pageWidth, pageHeight] = paper ? paperFor(size, paper) : size;
    const scale = Math.min(1, pageWidth / size[0], pageHeight / size[1]);
    const width = size[0] * scale;
    const height = size[1] * scale;
    const box = [width, 0, 0, height, (pageWidth - width) / 2, (pageHeight - height) / 2].map(rounded);
    const drawing = `q ${box.join(' ')} cm ${turn.join(' ')} cm /Picture Do Q`;
    if (!drawings.has(drawing)) drawings.set(drawing, context.register(context.stream(drawing)));
    const page = context.obj({
      Type: 'Page',
      Parent: parent,
      MediaBox: [0, 0, pageWidth, pageHeight].map(rounded),
      Resources: { XObject: { Picture: embed(context, picture) } },
      Contents: drawings.get(drawing),
    });
    // `addPage` walks all earlier pages each time.
    tree.pushLeafNode(context.register(PDFPageLeaf.fromMapWithContext(page.asMap(), context)));
  }
  return pdf;
}
