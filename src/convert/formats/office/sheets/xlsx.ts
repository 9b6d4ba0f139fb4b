// Mends the package of an XLSX or XLSB workbook (ECMA-376 part 1, 12.3): stored values, and the size of SmartArt.
import { XMLParser } from 'fast-xml-parser';
import { relationshipsOf, resolveTarget, type Package } from '../package.ts';
import { freezeBinaryWorksheet, sheetNamesOfXlsb } from './xlsb-values.ts';
import { asksForCalculation, freezeWorksheet } from './xml-values.ts';

interface Link {
  id: string;
  /** The last word of the relationship's type. */
  kind: string;
  entry: string;
}

const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', removeNSPrefix: true });

/** The attributes of each element of this name. */
function elementsOf(xml: string, name: string): Partial<Record<string, string>>[] {
  const tags = xml.match(new RegExp(String.raw`<(?:\w+:)?${name}(?:\s+[\w:]+\s*=\s*(?:"[^"]*"|'[^']*'))+`, 'g')) ?? [];
  return tags.map((tag) => (parser.parse(`${tag}/>`) as Record<string, Record<string, string>>)[name] ?? {});
}

async function linksOf(contents: Package, entry: string): Promise<Link[]> {
  const list = entry ? relationshipsOf(entry) : '_rels/.rels';
  return elementsOf((await contents.readXml(list)) ?? '', 'Relationship').map(
    ({ Id = '', Type = '', Target = '' }) => ({
      id: Id,
      kind: Type.slice(Type.lastIndexOf('/') + 1),
      entry: resolveTarget(list, Target),
    }),
  );
}

const DIAGRAM_FRAME = /<(\w+:)?graphicFrame[\s>](?:(?!graphicFrame>)[^])*?:dm="([^"]*)"/g;
const EMPTY_EXTENT = /(:ext) cx="0" cy="0"/;

/** How far the shapes of a diagram reach, with the same margin on both sides. */
function extentOf(drawing: string): string | undefined {
  const boxes = [...drawing.matchAll(/:off x="(-?\d+)" y="(-?\d+)"\s*\/>\s*<\w+:ext cx="(\d+)" cy="(\d+)"/g)];
  if (boxes.length === 0) return undefined;
  const along = (start: number, size: number): number =>
    boxes.reduce((end, box) => Math.max(end, Number(box[start]) + Number(box[size])), 0) +
    boxes.reduce((margin, box) => Math.min(margin, Math.max(0, Number(box[start]))), Infinity);
  return `cx="${along(1, 3)}" cy="${along(2, 4)}"`;
}

/**
 * Excel gives SmartArt a frame of no size, in which LibreOffice draws nothing. The size is taken from the shapes that
 * Excel stored. Answers whether every diagram has such shapes.
 */
async function sizeDiagrams(contents: Package, drawing: string): Promise<boolean> {
  const links = await linksOf(contents, drawing);
  const entryOf = (id?: string): string => links.find((link) => link.id === id)?.entry ?? '';
  const extents = new Map<string, string | undefined>();
  for (const { id, entry } of links.filter(({ kind }) => kind === 'diagramData')) {
    const [shapes] = elementsOf((await contents.readXml(entry)) ?? '', 'dataModelExt');
    extents.set(id, extentOf((await contents.readXml(entryOf(shapes?.relId))) ?? ''));
  }
  if (extents.size === 0) return true;
  await contents.rewriteXml(drawing, (xml) =>
    xml.replace(DIAGRAM_FRAME, (frame, _prefix, id: string) => {
      const extent = extents.get(id);
      return extent ? frame.replace(EMPTY_EXTENT, `$1 ${extent}`) : frame;
    }),
  );
  return ![...extents.values()].includes(undefined);
}

async function freezeSheet(contents: Package, entry: string, hasPlaceholders: boolean): Promise<void> {
  if (!entry.endsWith('.bin')) return contents.rewriteXml(entry, (xml) => freezeWorksheet(xml, hasPlaceholders));
  const bytes = await contents.read(entry);
  if (bytes) contents.write(entry, freezeBinaryWorksheet(bytes));
}

/** Answers with what will not be printed: for each kind of omissions.ts, the names of sheets. */
export async function prepareXlsx(contents: Package): Promise<Record<string, string[]>> {
  const omitted = { objects: [] as string[], diagrams: [] as string[] };
  const workbook = (await linksOf(contents, '')).find(({ kind }) => kind === 'officeDocument')?.entry;
  const bytes = workbook && (await contents.read(workbook));
  if (!workbook || !bytes) return omitted;
  const isBinary = workbook.endsWith('.bin');
  const xml = isBinary ? '' : ((await contents.readXml(workbook)) ?? '');
  const names = isBinary
    ? sheetNamesOfXlsb(bytes)
    : new Map(elementsOf(xml, 'sheet').map(({ id, name }) => [id, name]));
  for (const sheet of await linksOf(contents, workbook)) {
    const name = names.get(sheet.id);
    if (name === undefined) continue;
    if (sheet.kind === 'worksheet') await freezeSheet(contents, sheet.entry, asksForCalculation(xml));
    for (const { kind, entry } of await linksOf(contents, sheet.entry)) {
      if (kind === 'oleObject' || kind === 'package') omitted.objects.push(name);
      if (kind === 'drawing' && !(await sizeDiagrams(contents, entry))) omitted.diagrams.push(name);
    }
  }
  return omitted;
}
