import { concatTransformationMatrix, drawObject, popGraphicsState, pushGraphicsState } from 'pdf-lib';
import type { PDFContext, PDFRef } from 'pdf-lib';
import { Pdf } from './document.ts';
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
  filter: 'DCTDecode' | 'FlateDecode';
  decodeParms?: Record<string, number | boolean>;
  inverted?: boolean;
  iccProfile?: Uint8Array;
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

function trueSize({ width, height, dpi }: Picture, sideways: boolean): Size {
  const [across, down] = dpi?.every((value) => Number.isFinite(value) && value >= MIN_DPI) ? dpi : SCREEN_DPI;
  const size: Size = [(72 * width) / across, (72 * height) / down];
  const scale = Math.min(Math.max(1, MIN_EDGE / Math.min(...size)), MAX_EDGE / Math.max(...size));
  return sideways ? [size[1] * scale, size[0] * scale] : [size[0] * scale, size[1] * scale];
}

function paperFor([width, height]: Size, name: PaperName): Size {
  const [short, long] = paperSize(name);
  return width > height && width > short ? [long, short] : [short, long];
}

function embed(context: PDFContext, picture: Picture): PDFRef {
  const { channels, iccProfile } = picture;
  const device = channels === 1 ? 'DeviceGray' : channels === 4 ? 'DeviceCMYK' : 'DeviceRGB';
  const profile = iccProfile && context.register(context.flateStream(iccProfile, { N: channels, Alternate: device }));
  const stream = context.stream(picture.data, {
    Type: 'XObject',
    Subtype: 'Image',
    Width: picture.width,
    Height: picture.height,
    BitsPerComponent: picture.bits,
    ColorSpace: profile ? ['ICCBased', profile] : device,
    Filter: picture.filter,
    DecodeParms: picture.decodeParms,
    Decode: picture.inverted ? Array.from({ length: channels }, () => [1, 0]).flat() : undefined,
  });
  return context.register(stream);
}

/** A page for each picture: of its own size, or of the given paper, on which it is centred and shrunk to fit. */
export async function picturesToPdf(pictures: Picture[], paper: PaperName | undefined): Promise<Pdf> {
  const pdf = await Pdf.create();
  const document = pdf.edit();
  for (const picture of pictures) {
    const turn = ORIENTATIONS[picture.orientation ?? 1] ?? UPRIGHT;
    const size = trueSize(picture, turn[0] === 0);
    const [pageWidth, pageHeight] = paper ? paperFor(size, paper) : size;
    const scale = Math.min(1, pageWidth / size[0], pageHeight / size[1]);
    const [width, height] = [size[0] * scale, size[1] * scale];
    const page = document.addPage([pageWidth, pageHeight]);
    page.pushOperators(
      pushGraphicsState(),
      concatTransformationMatrix(width, 0, 0, height, (pageWidth - width) / 2, (pageHeight - height) / 2),
      concatTransformationMatrix(...turn),
      drawObject(page.node.newXObject('Picture', embed(document.context, picture))),
      popGraphicsState(),
    );
  }
  return pdf;
}
