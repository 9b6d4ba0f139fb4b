// Decides how large a picture is and on which pages it lies. docs/pictures.md gives the rules in words.
import { paperSize, type PaperName, type Size } from './paper.ts';

/** A picture as it is seen, after any turn. */
export interface Extent {
  /** In points, at the resolution that it states. */
  size: Size;
  /** Whether that is the size of a real sheet, as with a scan. */
  isTrueSize: boolean;
  /** Whether it may be cut across pages, if it is long. */
  mayContinue: boolean;
}

export interface Setting {
  pageSize: PaperName | undefined;
  /** `own`: a page of its own size, however large. `lone`: it fills its page. `attached`: it sits on paper. */
  manner: 'own' | 'lone' | 'attached';
}

/** From the page's top left corner, in points. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface PicturePage {
  paper: Size;
  /** Where the whole picture lies. */
  box: Box;
  /** What shows of it, if it continues on other pages. */
  window?: Box;
  hasRoomForName: boolean;
}

/** Around an attached picture. Its name stands in the upper margin. */
export const PICTURE_MARGIN = 54;
/** Marks the name in a page's content, so that it is not taken for the text of the picture. */
export const NAME_MARK = 'PictureName';
// The range of page edges, in points, that PDF viewers must support.
const [MIN_EDGE, MAX_EDGE] = [3, 14_400];
// A phone's screen is up to 2.4 times as high as wide.
const LONG_SHAPE = 2.5;
// A picture up to this many pages high is shrunk instead of cut.
const SHRUNK_UP_TO = 1.25;
// Shown on both sides of a cut, so that a line of text is whole on one of them.
const OVERLAP = 18;
// A scan of a sheet is a few pixels larger than the sheet.
const SLACK = 2;

function scaled([width, height]: Size, scale: number): Size {
  return [width * scale, height * scale];
}

function shrunkInto(size: Size, [width, height]: Size): Size {
  return scaled(size, Math.min(1, width / size[0], height / size[1]));
}

function asPage(size: Size): Size {
  return scaled(size, Math.min(Math.max(1, MIN_EDGE / Math.min(...size)), MAX_EDGE / Math.max(...size)));
}

function turnedToSuit([width, height]: Size, [short, long]: Size): Size {
  return width > height && width > short ? [long, short] : [short, long];
}

function withinMargins([width, height]: Size): Size {
  return [width - 2 * PICTURE_MARGIN, height - 2 * PICTURE_MARGIN];
}

function fits([width, height]: Size, room: Size): boolean {
  return width <= room[0] + SLACK && height <= room[1] + SLACK;
}

function centred([width, height]: Size, paper: Size): PicturePage {
  const box = { left: (paper[0] - width) / 2, top: (paper[1] - height) / 2, width, height };
  return { paper, box, hasRoomForName: false };
}

function filling(size: Size): PicturePage {
  return centred(size, size);
}

function belowName([width, height]: Size, paper: Size): PicturePage {
  const left = Math.min(PICTURE_MARGIN, (paper[0] - width) / 2);
  return { paper, box: { left, top: PICTURE_MARGIN, width, height }, hasRoomForName: true };
}

function onOwnPage(size: Size, pageSize: PaperName | undefined): PicturePage {
  const own = asPage(size);
  if (!pageSize) return filling(own);
  const paper = turnedToSuit(own, paperSize(pageSize));
  return centred(shrunkInto(own, paper), paper);
}

function alone({ size, isTrueSize }: Extent, pageSize: PaperName | undefined): PicturePage {
  if (isTrueSize || pageSize) return onOwnPage(size, pageSize);
  const [width, height] = shrunkInto(asPage(size), turnedToSuit(size, paperSize()));
  return centred([width, height], [Math.max(MIN_EDGE, width), Math.max(MIN_EDGE, height)]);
}

function attached({ size, isTrueSize }: Extent, pageSize: PaperName | undefined): PicturePage {
  const upright = paperSize(pageSize);
  const paper = pageSize || (isTrueSize && !fits(size, upright)) ? turnedToSuit(size, upright) : upright;
  if (!isTrueSize) return belowName(shrunkInto(size, withinMargins(paper)), paper);
  if (fits(size, [paper[0], paper[1] - PICTURE_MARGIN])) return belowName(size, paper);
  return fits(size, paper) ? centred(size, paper) : onOwnPage(size, pageSize);
}

/** Nothing unless the picture is long. All its pages show stretches of one height. */
function* continued({ size, isTrueSize }: Extent, { pageSize, manner }: Setting): Generator<PicturePage> {
  if (size[1] < LONG_SHAPE * size[0] || (isTrueSize && !pageSize)) return;
  const paper = paperSize(pageSize);
  const room = manner === 'attached' ? withinMargins(paper) : paper;
  const [width, height] = shrunkInto(size, [room[0], Infinity]);
  if (height <= SHRUNK_UP_TO * room[1]) return;
  const count = Math.ceil((height - OVERLAP) / (room[1] - OVERLAP));
  const step = (height - OVERLAP) / count;
  const stretch: Size = [width, step + OVERLAP];
  const page = manner === 'attached' ? belowName(stretch, paper) : centred(stretch, pageSize ? paper : stretch);
  for (let index = 0; index < count; index++) {
    yield { ...page, window: page.box, box: { ...page.box, top: page.box.top - index * step, height } };
  }
}

export function onOnePage(extent: Extent, { pageSize, manner }: Setting): PicturePage {
  if (manner === 'own') return onOwnPage(extent.size, pageSize);
  return manner === 'lone' ? alone(extent, pageSize) : attached(extent, pageSize);
}

/** One by one, so that the caller can stop at its limit. */
export function* pagesFor(extent: Extent, setting: Setting): Generator<PicturePage> {
  let isCut = false;
  for (const page of extent.mayContinue && setting.manner !== 'own' ? continued(extent, setting) : []) {
    isCut = true;
    yield page;
  }
  if (!isCut) yield onOnePage(extent, setting);
}
