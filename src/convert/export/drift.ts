import { readFile, writeFile } from 'node:fs/promises';
import type { Limits } from '../limits.ts';
import { attemptOrFail } from '../parts/faults.ts';
import type { FilePart } from '../parts/part.ts';
import { Pdf } from '../pdf/document.ts';
import { driftError, fits, type DossierPlan, type LayoutCheck } from './plan.ts';

// A browser draws SVG, with the fonts that it finds.
const PICTURE = /^image\/(?!svg)/;

/** The render options under which a lone picture has the pages that release 0.1.0 gave it. */
const FIRST_RELEASE_PICTURES: Record<string, string> = { pictureSize: 'original' };

async function measure(pdf: Pdf, limits: Limits): Promise<string> {
  const { fingerprintOf } = await import('./fingerprint.ts');
  return fingerprintOf(pdf, pdf.document.getPageIndices(), limits);
}

/** Stops an export whose marks were made on another layout than its inputs now have. */
export class DriftGuard {
  readonly #measured: Record<string, string> = {};

  constructor(
    private readonly layouts: DossierPlan['layouts'],
    private readonly limits: Limits,
  ) {}

  /** What the `render` step needs to give the input the layout of its marks. */
  renderOptions(input: number, part: FilePart): Record<string, string> {
    return this.#keptPicture(input, part) ? FIRST_RELEASE_PICTURES : {};
  }

  async check(input: number, part: FilePart, pdf: Pdf): Promise<void> {
    const kept = this.#keptPicture(input, part);
    let present: string | undefined;
    for (const check of this.#checksOf(input)) {
      const { layout, seenPath } = check;
      if (layout === '0.1.0' && (kept || part.mediaType === 'application/pdf')) continue;
      if (typeof layout !== 'object') throw driftError(check);
      present ??= await attemptOrFail(part, () => measure(pdf, this.limits));
      const seen = seenPath && (await measure(await Pdf.load(await readFile(seenPath)), this.limits));
      // Where old marks hold a picture to its old pages, it is they that must give way.
      if (!fits(check, check.fingerprint ?? seen ?? present, present)) throw driftError(kept ?? check);
      if (!check.fingerprint) this.#measured[layout.id] = seen ?? present;
    }
  }

  /** Leaves the fingerprints that nobody had taken yet for the worker to store. */
  async report(): Promise<void> {
    if (this.layouts) await writeFile(this.layouts.measuredPath, JSON.stringify(this.#measured));
  }

  #checksOf(input: number): LayoutCheck[] {
    return this.layouts?.checks.filter((check) => check.input === input) ?? [];
  }

  #keptPicture(input: number, { mediaType }: FilePart): LayoutCheck | undefined {
    return PICTURE.test(mediaType) ? this.#checksOf(input).find(({ layout }) => layout === '0.1.0') : undefined;
  }
}
