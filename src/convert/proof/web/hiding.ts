// Which elements a page's own styles may hide on a desktop's screen. This is no CSS engine: it ignores the cascade and
// the order of a selector's parts. Where it errs it calls an element hidden, and that text may then be absent.

const HIDING = new RegExp(
  [
    String.raw`display\s*:\s*none`,
    String.raw`visibility\s*:\s*(hidden|collapse)`,
    String.raw`opacity\s*:\s*0*(\.0\d*)?[a-z%]*\s*(!|;|$)`,
    String.raw`(max-height|max-width|(?<!-)height|(?<!-)width)\s*:\s*[0-4](px)?\s*(!|;|$)`,
    String.raw`(text-indent|left|top|right)\s*:\s*-\d{3}`,
    String.raw`clip(-path)?\s*:`,
    String.raw`(?<!-)color\s*:\s*transparent`,
  ].join('|'),
  'i',
);
const FONT_SIZE = /(?<![\w-])font(?:-size)?\s*:[^;]*?(?<![\w.])([\d.]+)(p[xt]|r?em|%|(?=\s*(?:[;!/]|$)))/i;
// Their letters are pictures, which have other characters or none in a PDF.
const SIGN_FONT = /(wingdings|webdings|\bsymbol\b(?<!ui symbol))/i;
// A rule for anything narrower is meant for a phone, and what it hides is lost.
const DESKTOP_PIXELS = 900;

/** What a selector asks of an element, and of those around it: `p`, `.note`, `#top`, `[hidden`. */
interface Selector {
  own: string[];
  around: string[];
}

export function isSignFont(font = ''): boolean {
  return SIGN_FONT.test(font);
}

/** The first font that the declarations name, in lower case. */
export function fontIn(declarations: string): string | undefined {
  const family = /(?<![\w-])font-family\s*:([^;,!]*)/i.exec(declarations);
  const short = /(?<![\w-])font\s*:[^;]*?\d[a-z%]+\s+([^;,!]*)/i.exec(declarations);
  return (family ?? short)?.[1]?.replace(/["']/g, '').trim().toLowerCase();
}

export function mayHide(declarations: string): boolean {
  return HIDING.test(declarations);
}

/** Unset where no size is given. Layouts set a size of nothing on a box, and a real one on the texts inside. */
export function hasTinyFont(declarations: string): boolean | undefined {
  const [, size, unit = ''] = FONT_SIZE.exec(declarations) ?? [];
  if (size === undefined) return undefined;
  if (/^p/i.test(unit)) return Number(size) < 2;
  return Number(size) === 0 ? true : undefined;
}

function tokensOf(compound: string): string[] {
  const bare = compound.replace(/\[([\w-]+)[^\]]*\]/g, '[$1').replace(/::?[\w-]+/g, '');
  return (bare.match(/[.#[]?[\w-]+/g) ?? []).map((token) => token.toLowerCase());
}

function toSelector(text: string): Selector | undefined {
  if (/::|:(before|after)/.test(text)) return undefined;
  // Of `a + b` only `b` counts, since siblings are not remembered.
  const plain = text.replace(/\([^()]*\)/g, '').replace(/^.*[+~](?!=)/s, '');
  const compounds = plain.trim().split(/[\s>]+/);
  return { own: tokensOf(compounds.pop() ?? ''), around: compounds.flatMap(tokensOf) };
}

function holdsOnDesktop(atRule: string): boolean {
  if (!/^@media/i.test(atRule)) return /^@(supports|layer|container)/i.test(atRule);
  const widest = /max-(?:device-)?width\s*:\s*([\d.]+)px/i.exec(atRule)?.[1];
  return !/\bprint\b/i.test(atRule) && Number(widest ?? Infinity) >= DESKTOP_PIXELS;
}

export class StyleSheets {
  /** What `::before` and `::after` write. */
  readonly generated: string[] = [];
  /** Whether a rule sets text in Symbol, whose letters are printed as Greek ones. */
  namesSymbol = false;
  /** By the last token that each asks of the element itself, so that an element tries only a few. */
  readonly #hiding = new Map<string, Selector[]>();

  add(css: string): void {
    const open: string[] = [];
    let before = '';
    for (const [piece] of css.replace(/\/\*.*?(\*\/|$)|<!--|-->/gs, '').matchAll(/[^{}]+|[{}]/g)) {
      if (piece === '{') open.push(before.slice(before.lastIndexOf(';') + 1).trim());
      if (piece === '}') this.#addRule(open.pop() ?? '', before, open);
      before = piece === '{' || piece === '}' ? '' : piece;
    }
  }

  /** `own` are the element's tokens; `around` counts those of its ancestors. */
  hides(own: string[], around: Map<string, number>): boolean {
    const fits = (selector: Selector): boolean =>
      selector.own.every((token) => own.includes(token)) && selector.around.every((token) => around.get(token));
    return ['', ...own].some((token) => this.#hiding.get(token)?.some(fits));
  }

  #addRule(selectors: string, declarations: string, atRules: string[]): void {
    for (const [, , text = ''] of declarations.matchAll(/content\s*:\s*(["'])(.*?)\1/gi)) this.generated.push(text);
    this.namesSymbol ||= !selectors.startsWith('@') && fontIn(declarations) === 'symbol';
    const hides = mayHide(declarations) || isSignFont(fontIn(declarations)) || hasTinyFont(declarations);
    if (selectors.startsWith('@') || !hides || !atRules.every(holdsOnDesktop)) return;
    for (const selector of selectors.split(',').flatMap((text) => toSelector(text) ?? [])) {
      const key = selector.own.at(-1) ?? '';
      const known = this.#hiding.get(key) ?? [];
      known.push(selector);
      this.#hiding.set(key, known);
    }
  }
}
