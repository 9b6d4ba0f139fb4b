import { readFile, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { DocgateError } from '../../errors.ts';
import { runProgram, type ProgramResult } from './run-program.ts';

// Tesseract's own threads gain little on one page, and fight each other when pages run side by side.
const ONE_THREAD = { OMP_THREAD_LIMIT: '1' };
// Below this, the guess for a page with few words is often wrong; a page of text scores about 10 and more.
const SURE_OF_ORIENTATION = 3;
/** Tesseract counts pixels in 16 bits. */
export const MAX_SIDE = 32_000;

/** A byte for each pixel. */
export interface GreyPicture {
  width: number;
  height: number;
  data: Buffer;
  dpi: number;
}

export interface Recognised {
  hocr: string;
  text: string;
}

function failed({ code, stderr }: ProgramResult): DocgateError {
  const advice = 'Run "docgate doctor"; if that finds nothing, scan the page anew.';
  return new DocgateError('INTERNAL', `Tesseract failed (exit code ${code}). ${advice}`, { cause: stderr });
}

/** Runs a process for each call, so calls may overlap. */
export class Tesseract {
  #installed: string[] = [];

  /** `newPath` gives unused paths in a scratch folder. `timeout` is for one page, in milliseconds. */
  constructor(
    private readonly newPath: () => string,
    private readonly timeout: number,
  ) {}

  async #languages(): Promise<string[]> {
    const result = await this.#run(this.newPath(), ['--list-langs']);
    if (result.code !== 0) throw failed(result);
    return (this.#installed = result.stdout.toString().trim().split('\n').slice(1));
  }

  async checkLanguages(languages: string[]): Promise<void> {
    const installed = await this.#languages();
    const missing = languages.filter((language) => !installed.includes(language));
    if (missing.length === 0) return;
    const packages = missing.map((language) => `tesseract-ocr-${language.toLowerCase().replaceAll('_', '-')}`);
    throw new DocgateError(
      'ENGINE_MISSING',
      `Tesseract lacks the language ${missing.join(', ')}. It has: ${installed.join(', ')}. ` +
        `Choose among these, or run "apt-get install ${packages.join(' ')}".`,
    );
  }

  /** The quarter turns clockwise that make the picture upright, if its text and the installed data can tell. */
  async turnsToUpright(picture: GreyPicture): Promise<number | undefined> {
    if (!this.#installed.includes('osd')) return undefined;
    const result = await this.#runOn(picture, this.newPath(), ['--psm', '0', '-l', 'osd'], 'stdout');
    if (result.code !== 0 && !result.stderr.includes('Too few characters')) throw failed(result);
    const [, degrees, confidence] = /Rotate: (\d+)\s+Orientation confidence: (\S+)/.exec(String(result.stdout)) ?? [];
    return Number(confidence) >= SURE_OF_ORIENTATION ? Number(degrees) / 90 : undefined;
  }

  /** The languages must have passed `checkLanguages`. */
  async recognise(picture: GreyPicture, languages: string[]): Promise<Recognised> {
    const base = this.newPath();
    const formats = ['-c', 'tessedit_create_hocr=1', '-c', 'tessedit_create_txt=1'];
    const result = await this.#runOn(picture, base, ['-l', languages.join('+'), ...formats], base);
    if (result.code !== 0) throw failed(result);
    return { hocr: await readFile(`${base}.hocr`, 'utf8'), text: await readFile(`${base}.txt`, 'utf8') };
  }

  async #runOn(picture: GreyPicture, path: string, args: string[], output: string): Promise<ProgramResult> {
    // Uncompressed, which costs neither side any time.
    await writeFile(path, [`P5 ${picture.width} ${picture.height} 255\n`, picture.data]);
    try {
      return await this.#run(path, [path, output, '--dpi', String(Math.round(picture.dpi)), ...args]);
    } finally {
      await rm(path);
    }
  }

  #run(beside: string, args: string[]): Promise<ProgramResult> {
    return runProgram('tesseract', args, { timeout: this.timeout, cwd: dirname(beside), env: ONE_THREAD });
  }
}
