// Reads the picture of one page. A clean page costs one run of Tesseract; only a doubtful reading is tried again.
import { MAX_SIDE, type GreyPicture, type Recognised, type Tesseract } from '../../engines/tesseract.ts';
import type { Line } from '../../pdf/pages/text-layer.ts';
import { readLines, withPageSize } from './hocr.ts';
import { evenlyLit, trimmed, turned, turnedSize, type Size } from './prepare.ts';
import type { Survey } from './survey.ts';

// Of 100. Tesseract gives print above 90, and gibberish below 50.
const SURE_WORD = 60;
// A reading is doubtful if less than this share of its characters is in sure words.
const SURE_SHARE = 0.75;
// In degrees. Tesseract follows lines that lean less by itself.
const LEAST_LEAN = 1;
// A long strip needs many times its pixels when it is turned.
const MOST_GROWTH = 2.5;

export interface Reading extends Recognised {
  lines: Line[];
  /** Of the copy that was read, which is the page turned clockwise by `degrees`. */
  size: Size;
  degrees: number;
  /** The quarter turns clockwise that make the page upright; 0 if that is not certain. */
  turns: number;
  /** How many characters are in sure words. */
  sure: number;
  isDoubtful: boolean;
}

function charactersIn(lines: Line[], leastConfidence = 0): number {
  const words = lines.flatMap((line) => line.words).filter(({ confidence = 0 }) => confidence >= leastConfidence);
  return words.reduce((sum, { text }) => sum + text.length, 0);
}

function liesOnItsSide({ lines }: Reading): boolean {
  return charactersIn(lines.filter(({ angle }) => angle % 180 !== 0)) > charactersIn(lines) / 2;
}

function straightening(picture: Size, { lean }: Survey): number {
  const { width, height } = turnedSize(picture, lean);
  const fits = Math.max(width, height) <= MAX_SIDE && width * height <= MOST_GROWTH * picture.width * picture.height;
  return fits && Math.abs(lean) >= LEAST_LEAN ? -lean : 0;
}

/** Gibberish has some sure words too, so a reading that is not doubtful counts double. */
function better(first: Reading, second: Reading): Reading {
  const worth = ({ sure, isDoubtful }: Reading): number => (isDoubtful ? sure : 2 * sure);
  return worth(second) > worth(first) ? second : first;
}

export async function readPage(
  tesseract: Tesseract,
  languages: string[],
  picture: GreyPicture,
  survey: Survey,
): Promise<Reading> {
  const copy = (evenly: boolean, degrees: number): Promise<GreyPicture> =>
    evenly ? turned(evenlyLit(picture, survey), degrees, 255) : turned(picture, degrees, survey.brightest);
  const read = async (evenly: boolean, degrees: number): Promise<Reading> => {
    const shown = await copy(evenly, degrees);
    // Trimming is for the speed of clean pages.
    const { hocr, text } = await tesseract.recognise(degrees === 0 ? trimmed(shown) : shown, languages);
    const lines = readLines(hocr);
    const sure = charactersIn(lines, SURE_WORD);
    const isDoubtful = sure === 0 || sure < SURE_SHARE * charactersIn(lines);
    const turns = isDoubtful ? 0 : Math.round(degrees / 90);
    const size = { width: shown.width, height: shown.height };
    return { hocr: withPageSize(hocr, size), text, lines, size, degrees, turns, sure, isDoubtful };
  };

  // On white paper, what looks like shade is mostly a picture or a coloured box.
  const evenly = survey.isShaded && !survey.isWhite;
  const straight = straightening(picture, survey);
  let best = await read(evenly, straight);
  if (!survey.hasInk) return best;

  const isSideways = liesOnItsSide(best);
  let certainTurns: number | undefined;
  if (isSideways || (best.isDoubtful && charactersIn(best.lines) > 0)) {
    certainTurns = await tesseract.turnsToUpright(await copy(evenly, straight));
    // Tesseract reads lines that run down the page by itself, and makes gibberish of those that run up.
    const guess = isSideways ? (best.isDoubtful ? 1 : 3) : 2;
    const turns = certainTurns ?? guess;
    if (turns !== 0) {
      const upright = await read(evenly, straight + 90 * turns);
      best = upright.isDoubtful || upright.sure < 0.9 * best.sure ? better(best, upright) : upright;
    }
  }
  if (best.isDoubtful && (survey.isShaded || !survey.isWhite)) best = better(best, await read(!evenly, best.degrees));
  if (best.isDoubtful && straight !== 0) best = better(best, await read(evenly, 0));
  // A page in a language that was not asked for stays doubtful, but can be turned.
  return best.isDoubtful ? { ...best, turns: certainTurns ?? 0 } : best;
}
