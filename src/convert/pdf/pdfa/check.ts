// Checks a document and what its pages draw against PDF/A, level B (ISO 19005, parts 1 to 3).
// It decides what must be redrawn, and is no full validator: what the conversion always writes anew is not checked.
import { PDFArray, PDFDict, PDFName, PDFStream, type PDFDocument, type PDFObject, type PDFPage } from 'pdf-lib';
import { messageOf } from '../../../errors.ts';
import { dictAt, isString, key, numberAt, textAt, textOf } from '../file/objects.ts';
import { drawingOf, isDrawing, operationsOf } from '../file/operations.ts';
import { dictOf, reachable, valuesAt } from '../file/walk.ts';
import {
  checkInlineImage,
  checkResource,
  checkSize,
  checkStream,
  CMYK,
  INTENTS,
  LAYERS,
  TRANSPARENCY,
} from './check-objects.ts';
import { checkFont, type TextCheck } from './fonts.ts';
import { hasClashingInks } from './inks.ts';
import type { Level, Report } from './level.ts';
import { badNamesIn } from './names.ts';

const OPERATORS = new Set(
  `b B b* B* BDC BI BMC BT BX c cm CS cs d d0 d1 Do DP EMC ET EX f F f* G g gs h i j J K k l m M MP n q Q re RG rg ri
   s S SC sc SCN scn sh T* Tc Td TD Tf Tj TJ TL Tm Tr Ts Tw Tz v w W W* y ' "`.split(/\s+/),
);
const RESOURCE_KINDS: Record<string, string> = { Do: 'XObject', gs: 'ExtGState', sh: 'Shading', Tf: 'Font' };
const MAX_NESTING = 28;
const MIN_PAGE = 3;
const MAX_PAGE = 14400;
/** Keys that lead from a resource back into the document. */
const WAYS_OUT = ['Parent', 'P', 'Pg'];

/** Finds what a level forbids and `mend` cannot put right. What it cannot judge, it counts as forbidden. */
export class Checker {
  readonly #level: Level;
  /** Reading a font's program is slow, and pages share their fonts. */
  readonly #fonts = new Map<PDFDict, { faults: Set<string>; check: TextCheck | undefined }>();

  constructor(level: Level) {
    this.#level = level;
  }

  /** The faults in what a page or an appearance draws. */
  drawing(owner: PDFDict | PDFStream): string[] {
    const faults = new Set<string>();
    const report: Report = (fault) => faults.add(fault);
    const dict = owner instanceof PDFStream ? owner.dict : owner;
    const roots = [dict.get(key('Resources')), dict.get(key('Group')), ...drawingOf(owner)];
    try {
      const objects = reachable(dict.context, roots, WAYS_OUT);
      for (const object of objects) checkResource(object, this.#level, report);
      for (const object of objects) {
        if (isDrawing(object) && object !== owner) this.#operations([object], object.dict, report);
        else if (object instanceof PDFDict) this.#fontObject(object, report);
      }
      this.#operations(drawingOf(owner), dict, report);
    } catch (error) {
      report(`content that cannot be read (${messageOf(error)})`);
    }
    return [...faults];
  }

  /** The faults of an annotation that only drawing it into the page can remove. */
  annotation(annotation: PDFDict): string[] {
    const faults: string[] = [];
    if (this.#level === '1b' && (numberAt(annotation, 'CA') ?? 1) !== 1) faults.push(TRANSPARENCY);
    if (this.#level === '1b' && annotation.has(key('OC'))) faults.push(LAYERS);
    const normal = dictAt(annotation, 'AP')?.lookup(key('N'));
    const states = normal instanceof PDFDict ? normal.values().map((item) => normal.context.lookup(item)) : [normal];
    const looks = states.filter((state) => state instanceof PDFStream);
    if (looks.length === 0 && needsAppearance(annotation, this.#level)) {
      faults.push('a field or comment without a fixed appearance');
    }
    return [...faults, ...looks.flatMap((look) => this.drawing(look))];
  }

  /** The faults that belong to no drawing, and that no rewriting of one removes. */
  document(document: PDFDocument): string[] {
    const faults = new Set<string>();
    const report: Report = (fault) => faults.add(fault);
    const { context, catalog } = document;
    const objects = reachable(context, [catalog, context.trailerInfo.Info]);
    if (this.#level !== '1b' && hasClashingInks(objects)) report('two spot colours of one name');
    for (const object of objects) {
      if (this.#level !== '1b' && badNamesIn(object).length > 0) report('a name that is not UTF-8');
      checkSize(object, this.#level, report);
      if (object instanceof PDFStream) checkStream(object, this.#level, report);
      if (this.#level !== '3b' && dictAt(dictOf(object), 'EF')) report('an embedded file');
    }
    if (this.#level !== '1b' && !document.getPages().every(hasAllowedSize)) {
      report(`a page below ${MIN_PAGE} or above ${MAX_PAGE} units`);
    }
    return [...faults];
  }

  #fontObject(font: PDFDict, report: Report): void {
    const glyphs = dictAt(font, 'CharProcs');
    for (const glyph of glyphs?.values() ?? []) {
      const stream = font.context.lookup(glyph);
      if (stream instanceof PDFStream) this.#operations([stream], font, report);
    }
  }

  #show(font: PDFDict | undefined, texts: PDFObject[], report: Report): void {
    if (!font) return report('text without a font');
    if (textAt(font, 'Subtype') === 'Type3') return;
    let known = this.#fonts.get(font);
    if (!known) {
      const faults = new Set<string>();
      known = { faults, check: checkFont(font, this.#level, (fault) => faults.add(fault)) };
      this.#fonts.set(font, known);
    }
    for (const text of texts) if (isString(text)) known.check?.(text.asBytes());
    for (const fault of known.faults) report(fault);
  }

  #operations(streams: PDFStream[], owner: PDFDict, report: Report): void {
    const resources = dictAt(owner, 'Resources');
    const saved: (PDFDict | undefined)[] = [];
    let font: PDFDict | undefined;
    for (const { operator, operands } of operationsOf(streams, owner.context)) {
      const values = operands.flatMap((operand) => (operand instanceof PDFArray ? operand.asArray() : operand));
      for (const value of values) checkSize(value, this.#level, report);
      const [first] = operands;
      const kind = RESOURCE_KINDS[operator];
      const resource = kind && first instanceof PDFName ? dictAt(resources, kind)?.lookup(first) : undefined;
      if (!OPERATORS.has(operator)) report('an unknown drawing operator');
      else if (kind && !resource) report('a missing resource');
      else if (operator === 'Tf') {
        font = dictOf(resource);
        this.#show(font, [], report);
      } else if (/^(Tj|TJ|'|")$/.test(operator)) this.#show(font, values, report);
      else if (operator === 'q') {
        saved.push(font);
        if (saved.length > MAX_NESTING) report('too deeply nested graphics');
      } else if (operator === 'Q') font = saved.pop();
      else if (operator === 'k' || operator === 'K' || first === key('DeviceCMYK')) report(CMYK);
      else if (operator === 'ri' && !INTENTS.includes(textOf(first) ?? '')) report('an unknown rendering intent');
      else if (operator === 'BI' && first instanceof PDFDict) checkInlineImage(first, report);
    }
  }
}

/** From part 2 on, one without a size needs none, such as an invisible signature. */
function needsAppearance(annotation: PDFDict, level: Level): boolean {
  if (['Link', 'Popup'].includes(textAt(annotation, 'Subtype') ?? '')) return false;
  const [left, bottom, right, top] = valuesAt(annotation, 'Rect').map(String);
  return level === '1b' || annotation.has(key('AP')) || left !== right || bottom !== top;
}

function hasAllowedSize(page: PDFPage): boolean {
  const sides = [page.getMediaBox(), page.getCropBox()].flatMap(({ width, height }) => [width, height]);
  return sides.every((side) => Math.abs(side) >= MIN_PAGE && Math.abs(side) <= MAX_PAGE);
}
