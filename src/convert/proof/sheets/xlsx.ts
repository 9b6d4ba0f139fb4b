// Reads the stored text of an XLSX workbook (ECMA-376 part 1, 18.2 to 18.4 and 20.5): cells, page headers and shapes.
// It leaves out comments, and the labels of charts.
import { posix } from 'node:path';
import { UNKNOWN_TEXT, WORKED_OUT, type AddPassage, type Read } from '../stored.ts';
import { areasOf, Sheet } from './sheet.ts';
import { builtInFormat, Values } from './values.ts';
import { isTrue, readStrings, readWorksheet, type Workbook } from './xlsx-cells.ts';
import { attribute, withPackage, type ReadXml } from './xml-stream.ts';

interface Link {
  id?: string;
  kind: string;
  entry: string;
}

/** These parts make the engine write text that no cell holds. */
const WITH_OWN_TEXT = /^(oleObject|package|control|ctrlProp|vmlDrawing)$/;
const HEADER_CODE = /&(?:"[^"]*"|K[\w+-]{6}|\d+|[^])/g;

async function linksOf(readXml: ReadXml, entry: string): Promise<Link[]> {
  const links: Link[] = [];
  const folder = posix.dirname(entry);
  await readXml(posix.join(folder, '_rels', `${posix.basename(entry)}.rels`), {
    open(name, attributes) {
      if (name !== 'Relationship') return;
      const target = posix.resolve('/', folder, attribute(attributes, 'Target') ?? '').slice(1);
      const kind = posix.basename(attribute(attributes, 'Type') ?? '');
      links.push({ id: attribute(attributes, 'Id'), kind, entry: target });
    },
  });
  return links;
}

/** The format code of each cell style. */
async function readFormats(readXml: ReadXml, entry: string): Promise<string[]> {
  const codes = new Map<number, string | undefined>();
  const formats: string[] = [];
  let inCellStyles = false;
  await readXml(entry, {
    open(name, attributes) {
      if (name === 'cellXfs') inCellStyles = true;
      const id = Number(attribute(attributes, 'numFmtId'));
      if (name === 'numFmt') codes.set(id, attribute(attributes, 'formatCode'));
      if (name === 'xf' && inCellStyles) formats.push(codes.get(id) || builtInFormat(id) || 'General');
    },
    close: (name) => (inCellStyles &&= name !== 'cellXfs'),
  });
  return formats;
}

/** The visible sheets, by the id of their relationship. */
async function readSheetList(readXml: ReadXml, entry: string, workbook: Workbook): Promise<Map<string, Sheet>> {
  const all: Sheet[] = [];
  const visible = new Map<string, Sheet>();
  let definition = { attributes: '', text: '' };
  await readXml(entry, {
    open(name, attributes) {
      definition = { attributes, text: '' };
      if (name === 'workbookPr') workbook.values.date1904 ||= isTrue(attribute(attributes, 'date1904'));
      if (name === 'calcPr') workbook.hasPlaceholders = isTrue(attribute(attributes, 'fullCalcOnLoad'));
      if (name !== 'sheet') return;
      const sheet = new Sheet(attribute(attributes, 'name') ?? '');
      all.push(sheet);
      if (!/hidden/i.test(attribute(attributes, 'state') ?? '')) visible.set(attribute(attributes, 'id') ?? '', sheet);
    },
    text: (text) => (definition.text += text),
    close(name) {
      const sheet = name === 'definedName' && all[Number(attribute(definition.attributes, 'localSheetId'))];
      if (!sheet) return;
      const defined = attribute(definition.attributes, 'name');
      if (defined === '_xlnm.Print_Area') sheet.printAreas = areasOf(definition.text);
      if (defined === '_xlnm.Print_Titles') sheet.titles = areasOf(definition.text);
    },
  });
  return visible;
}

function addHeader(header: string, sheetName: string, fileName: string, add: AddPassage): void {
  const fields: Record<string, string> = { P: WORKED_OUT, N: WORKED_OUT, A: sheetName, F: fileName, Z: fileName };
  const text = header.replace(HEADER_CODE, (code) => fields[code.slice(1)] ?? (/^&[LCR&]/.test(code) ? ' ' : ''));
  add({ text, optional: true, repeatable: true, unknown: /&[DT]/.test(header) });
}

async function readShapes(readXml: ReadXml, entry: string, sheet: Sheet, add: AddPassage): Promise<void> {
  let paragraph = '';
  let inText = false;
  // Hidden shapes, and the two versions of a new kind of shape, cannot be told from the others by their text.
  let optional = sheet.printAreas.length > 0;
  const paragraphs: string[] = [];
  await readXml(entry, {
    open(name, attributes) {
      inText = name === 't';
      optional ||= name === 'AlternateContent' || (name === 'cNvPr' && isTrue(attribute(attributes, 'hidden')));
      if (name === 'br') paragraph += ' ';
    },
    text: (text) => (paragraph += inText ? text : ''),
    close(name) {
      inText = false;
      if (name !== 'p') return;
      paragraphs.push(paragraph);
      paragraph = '';
    },
  });
  // A shape that lies across the edge of a page is drawn on both pages.
  for (const text of paragraphs) add({ text, optional, repeatable: true, place: `a shape on ${sheet.name}` });
}

async function readDrawings(readXml: ReadXml, entry: string, sheet: Sheet, add: AddPassage): Promise<void> {
  for (const link of await linksOf(readXml, entry)) {
    if (WITH_OWN_TEXT.test(link.kind) || /\.(emf|wmf|svg)$/i.test(link.entry)) add(UNKNOWN_TEXT);
    if (link.kind !== 'drawing') continue;
    await readShapes(readXml, link.entry, sheet, add);
    for (const inner of await linksOf(readXml, link.entry)) {
      if (inner.kind === 'diagramDrawing') await readShapes(readXml, inner.entry, sheet, add);
      if (inner.kind.startsWith('chart') || /\.(emf|wmf|svg)$/i.test(inner.entry)) add(UNKNOWN_TEXT);
    }
  }
}

export const read: Read = ({ path, part, options }, add) =>
  withPackage(path, async (readXml) => {
    const main = (await linksOf(readXml, '')).find(({ kind }) => kind === 'officeDocument');
    if (!main) throw new Error('the package has no workbook');
    const links = await linksOf(readXml, main.entry);
    const entryOf = (wanted: string): string => links.find(({ kind }) => kind === wanted)?.entry ?? '';
    const workbook: Workbook = {
      values: new Values(options.locale),
      strings: await readStrings(readXml, entryOf('sharedStrings')),
      formats: await readFormats(readXml, entryOf('styles')),
      hasPlaceholders: false,
    };
    for (const [id, sheet] of await readSheetList(readXml, main.entry, workbook)) {
      const entry = links.find((link) => link.id === id)?.entry ?? '';
      const { headers, hasUnknownText } = await readWorksheet(readXml, entry, sheet, workbook);
      sheet.addPassages(add);
      if (hasUnknownText) add(UNKNOWN_TEXT);
      for (const header of headers) addHeader(header, sheet.name, part.name, add);
      await readDrawings(readXml, entry, sheet, add);
    }
  });
