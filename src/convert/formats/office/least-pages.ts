// Says how many pages a document has at least, before LibreOffice spends minutes on it. It never says more than the
// truth: it counts only plain paragraphs of the body that have text, and gives up on what may hide or shrink them.
// The words are those of RTF 1.9.1 and of ECMA-376, part 1, section 17.

/** Lengths are in twips, twentieths of a point. */
interface Flow {
  /** Page breaks with text before and after them. */
  breaks: number;
  paragraphs: number;
  /** The smallest size of type, in half points. */
  fontSize: number;
  /** The greatest height between the margins. It is infinite where lines may overlap or stand side by side. */
  room: number;
}

const TWIPS_IN_HALF_POINT = 10;
// Taller than A4 and Letter, for a document that names no paper.
const USUAL_HEIGHT = 16_840;
// What LibreOffice takes at least where a document names none.
const USUAL_MARGIN = 1134;
const USUAL_RTF_FONT_SIZE = 24;
const USUAL_WORD_FONT_SIZE = 20;
const SINGLE_SPACING = 240;

/** A line is at least as high as its type. */
function pagesOf({ breaks, paragraphs, fontSize, room }: Flow): number {
  const linesOnPage = Math.max(1, Math.floor(room / (fontSize * TWIPS_IN_HALF_POINT)));
  return Math.max(breaks + 1, Math.ceil(paragraphs / linesOnPage));
}

/** Hears the text, paragraph ends and page breaks of a body. */
class Counter {
  breaks = 0;
  paragraphs = 0;
  #paragraphHasText = false;
  #pageHasText = false;
  #isAfterBreak = false;

  text(): void {
    if (this.#isAfterBreak) this.breaks++;
    this.#isAfterBreak = false;
    this.#paragraphHasText = this.#pageHasText = true;
  }

  endParagraph(): void {
    if (this.#paragraphHasText) this.paragraphs++;
    this.#paragraphHasText = false;
  }

  breakPage(): void {
    this.#isAfterBreak ||= this.#pageHasText;
    this.#pageHasText = false;
  }
}

function least(text: string, pattern: RegExp, usual: number): number {
  let found = usual;
  for (const [, digits] of text.matchAll(pattern)) found = Math.min(found, Number(digits) || 0);
  return found;
}

function greatest(text: string, pattern: RegExp, usual: number): number {
  let found = usual;
  for (const [, digits] of text.matchAll(pattern)) found = Math.max(found, Number(digits) || Infinity);
  return found;
}

// Hidden or deleted text, frames, and binary data, in which braces mean nothing.
const RTF_UNSURE = /\\(v|deleted|mvf|pos[xy][a-z]*|abs[wh]|p[hv](mrg|pg|col|para)|dropcapli|bin|htmlrtf)(?![a-z])/;
// Columns, turned pages or text, negative distances, fixed or tight lines, and fonts of unknown height.
const RTF_DENSE =
  /\\(cols([2-9]|1\d)|landscape|lndscpsxn|stextflow[1-9]|(sl|sb|sa|marg[tb](sxn)?)-|sl([1-9]\d?|1\d\d|2[0-3]\d)(?!\d)|fontemb|super|sub(?![a-z])|up\d|dn\d)/;
const RTF_TOKEN = /\\([a-z]+)-?\d* ?|\\'..|\\.|[{}]|[^\\{}]+/gis;
// A group that holds any other word may be a destination, whose text is not the body's.
const RTF_FORMATTING =
  /^(rtlch|ltrch|fcs|a?f|a?fs|a?b|a?i|ul|cf|lang(fe)?(np)?|[lhd][oib]ch|(ins|char)rsid|plain|pard|par|page|u|uc|tab|line|q[lrcj]|s[abl]?)$/;

export function leastRtfPages(rtf: string): number {
  if (RTF_UNSURE.test(rtf)) return 1;
  const counter = new Counter();
  let depth = 0;
  let skippedFrom = Infinity;
  let isInTable = false;
  for (const [token, word] of rtf.matchAll(RTF_TOKEN)) {
    if (token === '{') depth++;
    else if (token === '}') {
      if (depth-- === skippedFrom) skippedFrom = Infinity;
      if (depth === 0) break;
    } else if (word === 'intbl' || word === 'trowd') isInTable = true;
    else if (word === 'row') isInTable = false;
    else if (depth >= skippedFrom) continue;
    else if (depth > 1 && (token === '\\*' || (word && !RTF_FORMATTING.test(word)))) skippedFrom = depth;
    else if (isInTable) continue;
    else if (word === 'par') counter.endParagraph();
    else if (word === 'page') counter.breakPage();
    else if (!word && /^\\'|^[^\\]*[!-[\]-~]/.test(token)) counter.text();
  }
  const height = greatest(rtf, /\\(?:paperh|pghsxn)(-?\d+)/g, USUAL_HEIGHT);
  const margin = least(rtf, /\\marg[tb](?:sxn)?(\d+)/g, USUAL_MARGIN);
  return pagesOf({
    ...counter,
    fontSize: least(rtf, /\\a?fs(-?\d+)/g, USUAL_RTF_FONT_SIZE),
    room: RTF_DENSE.test(rtf) ? Infinity : height - 2 * margin,
  });
}

const WORD_UNSURE = /<w:(vanish|specVanish|del|moveFrom|framePr)[\s/>]|<!\[CDATA\[|<!--/;
const WORD_DENSE =
  /<w:cols\s[^<>]*w:num=["'](?!1["'])|<w:(col|textDirection|vertAlign|position|embedRegular)[\s/>]|lineRule=["']exact|w:(before|after|top|bottom)=["']-/;
const WORD_TAG = /<(\/?)([\w:]+)(?![\w:])([^<>]*)>([^<]*)/g;
// The way from the root to a run of the body. A table, a text box or a control is off it.
const WORD_PATH = ['w:document', 'w:body', 'w:p', 'w:r'];

/** `document` and `styles` are the XML of these parts. */
export function leastWordPages(document: string, styles: string): number {
  const both = document + styles;
  if (WORD_UNSURE.test(both)) return 1;
  const counter = new Counter();
  let depth = 0;
  let onPath = 0;
  let openFields = 0;
  let hasBroken = false;
  for (const [, closes, name, attributes = '', text = ''] of document.matchAll(WORD_TAG)) {
    if (closes) {
      if (onPath === depth && name === 'w:p') {
        counter.endParagraph();
        hasBroken = false;
      }
      onPath = Math.min(onPath, --depth);
      continue;
    }
    if (name === 'w:fldChar' && /["']begin["']/.test(attributes)) openFields++;
    if (name === 'w:fldChar' && /["']end["']/.test(attributes)) openFields = Math.max(0, openFields - 1);
    const isEmpty = attributes.endsWith('/');
    if (onPath === WORD_PATH.length && depth === onPath && openFields === 0) {
      if (name === 'w:t' && !isEmpty && /\S/.test(text)) counter.text();
      // LibreOffice may make one break of several in a paragraph.
      if (name === 'w:br' && /w:type=["']page["']/.test(attributes) && !hasBroken) {
        counter.breakPage();
        hasBroken = true;
      }
    }
    if (isEmpty) continue;
    if (onPath === depth && name === WORD_PATH[depth]) onPath++;
    depth++;
  }
  const height = greatest(document, /<w:pgSz\s[^<>]*w:h=["']([^"'<]*)/g, USUAL_HEIGHT);
  const margin = least(document, /<w:pgMar\s[^<>]*w:top=["']([^"'<]*)/g, USUAL_MARGIN);
  const bottom = least(document, /<w:pgMar\s[^<>]*w:bottom=["']([^"'<]*)/g, USUAL_MARGIN);
  const isTight = least(both, /w:line=["']([^"'<]*)/g, SINGLE_SPACING) < SINGLE_SPACING;
  return pagesOf({
    ...counter,
    fontSize: least(both, /<w:sz(?:Cs)?\s[^<>]*w:val=["']([^"'<]*)/g, USUAL_WORD_FONT_SIZE),
    room: isTight || WORD_DENSE.test(both) ? Infinity : height - margin - bottom,
  });
}
