// Takes each formula that has a stored value out of a workbook's XML, so that LibreOffice can only print that value.
// Covers SpreadsheetML (ECMA-376 part 1, 18.3.1.4), OpenDocument (1.3 part 3, 9.1.4) and Excel's XML of 2003.
// The text is edited in place, since a tree of a large sheet would cost far more. All else stays byte for byte.

const PREFIX = String.raw`(?:[\w.-]+:)?`;
/** The rest of a start tag. An attribute's value may hold ">". */
const ATTRIBUTES = String.raw`(?:\s+[^\s=<>/]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*`;

const FORMULA_CELL = new RegExp(
  String.raw`(<${PREFIX}c${ATTRIBUTES}>\s*)` +
    String.raw`(<${PREFIX}f${ATTRIBUTES}(?:/>|>[^<]*</${PREFIX}f>))\s*` +
    String.raw`(<${PREFIX}v${ATTRIBUTES}(?:/>|>([^<]*)</${PREFIX}v>)|(?=<${PREFIX}is>)())?`,
  'g',
);

const attribute = (name: string): RegExp =>
  new RegExp(String.raw`\s${PREFIX}(?:${name})\s*=\s*(?:"[^"]*"|'[^']*')`, 'g');

/** Programs that cannot calculate write 0 or nothing for each formula, and ask the reader to work it out. */
export function asksForCalculation(workbookXml: string): boolean {
  return /\sfullCalcOnLoad\s*=\s*["'](1|true)/.test(workbookXml);
}

function isStored(startTag: string, value: string | undefined, hasPlaceholders: boolean): boolean {
  if (value === undefined || value === '') return /\st=["'](str|inlineStr)["']/.test(startTag) && !hasPlaceholders;
  return !(hasPlaceholders && Number(value) === 0);
}

function sharedGroupOf(formula: string): string | undefined {
  return /^<[^>]*\ssi=["'](\d+)/.exec(formula)?.[1];
}

// The cells of a protected sheet could not be wrapped, or given their locale, so the copy loses its protection.
const PROTECTION = new RegExp(String.raw`<${PREFIX}sheetProtection${ATTRIBUTES}/>`);
const PROTECTED = attribute('[pP]rotected');

export function freezeWorksheet(given: string, hasPlaceholders: boolean): string {
  const xml = given.replace(PROTECTION, '');
  const hasValue = (startTag: string, element?: string, value?: string): boolean =>
    (element !== undefined || startTag.includes('inlineStr')) && isStored(startTag, value, hasPlaceholders);
  // The first cell of a group holds the formula for all, and must keep it while one of them has no value.
  const groupsInUse = new Set<string | undefined>();
  for (const [, startTag = '', formula = '', element, value] of xml.matchAll(FORMULA_CELL)) {
    if (!hasValue(startTag, element, value)) groupsInUse.add(sharedGroupOf(formula));
  }
  groupsInUse.delete(undefined);
  return xml.replace(FORMULA_CELL, (cell, startTag: string, formula: string, element?: string, value?: string) => {
    if (!hasValue(startTag, element, value)) return startTag + formula;
    const isNeeded = groupsInUse.size > 0 && formula.includes(' ref=') && groupsInUse.has(sharedGroupOf(formula));
    return isNeeded ? cell : startTag + (element ?? '');
  });
}

const ODF_CELL = new RegExp(String.raw`<${PREFIX}(?:covered-)?table-cell${ATTRIBUTES}/?>`, 'g');
const ODF_FORMULA = attribute('formula|number-matrix-columns-spanned|number-matrix-rows-spanned');
const ODF_STRING = attribute('string-value');
const ODF_FIELD = /<\/?text:(?:date|time|title|file-name)(?:\s[^<>]*)?>/g;

function freezeOdfCell(tag: string): string {
  if (!tag.includes('formula') || !/value-type\s*=\s*["'](?!void)/.test(tag)) return tag;
  const frozen = tag.replace(ODF_FORMULA, '');
  // An error is stored as an empty string, and only the cell's paragraph names it.
  return /value-type="error"/.test(tag) ? frozen.replace(ODF_STRING, '').replace('"error"', '"string"') : frozen;
}

/** Fields in cells become their stored text too. Those of page headers come before the body, and stay. */
export function freezeOpenDocument(xml: string): string {
  const body = Math.max(0, xml.search(/<[\w.-]+:body[\s>]/));
  const cells = xml.slice(body).replace(ODF_CELL, freezeOdfCell).replace(ODF_FIELD, '');
  // Some cells are hidden only while their sheet is protected.
  if (xml.includes('hidden-and-protected')) return xml.slice(0, body) + cells;
  return xml.slice(0, body) + cells.replace(/<table:table\s[^<>]*/g, (tag) => tag.replace(PROTECTED, ''));
}

const CELL_WITH_DATA = new RegExp(
  String.raw`<${PREFIX}Cell${ATTRIBUTES}>(?=\s*<${PREFIX}Data(${ATTRIBUTES})>(</)?)`,
  'g',
);
const FORMULA_OF_2003 = attribute('Formula|ArrayRange');

export function freezeExcelXml(xml: string): string {
  const frozen = xml.replace(CELL_WITH_DATA, (tag, data: string, isEmpty?: string) =>
    isEmpty && !data.includes('String') ? tag : tag.replace(FORMULA_OF_2003, ''),
  );
  // LibreOffice drops a cell of this type.
  return frozen.replace(/(:Type\s*=\s*["'])Error(?=["'])/g, '$1String');
}
