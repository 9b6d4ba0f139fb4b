// Mends the package of an XLSX or XLSB workbook (ECMA-376 part 1, 12.3): stored values, and SmartArt.
import { XMLParser } from 'fast-xml-parser';
import { relationshipsOf, resolveTarget, type Package } from '../package.ts';
import { isWhole, withDiagramsAsGroups } from './smart-art.ts';
import { freezeBinaryWorksheet, sheetNamesOfXlsb } from './xlsb-values.ts';
import { asksForCalculation, freezeWorksheet } from './xml-values.ts';

interface Link {
  id: string;
  /** The last word of the relationship's type. */
  kind: string;
  entry: string;
}

const PIVOT_TABLE = /<Relationship\s[^<>]*\/pivotTable["'][^<>]*\/>/g;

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

/** Answers whether every diagram of the drawing will be printed whole. */
async function drawDiagrams(contents: Package, drawing: string): Promise<boolean> {
  const links = await linksOf(contents, drawing);
  const shapesById = new Map<string, string>();
  for (const { id, entry } of links.filter(({ kind }) => kind === 'diagramData')) {
    const [extension] = elementsOf((await contents.readXml(entry)) ?? '', 'dataModelExt');
    const shapes = links.find((link) => link.id === extension?.relId);
    shapesById.set(id, (await contents.readXml(shapes?.entry ?? '')) ?? '');
  }
  if (shapesById.size > 0) await contents.rewriteXml(drawing, (xml) => withDiagramsAsGroups(xml, shapesById));
  return [...shapesById.values()].every(isWhole);
}

async function freezeSheet(contents: Package, entry: string, hasPlaceholders: boolean): Promise<void> {
  // LibreOffice would work out each pivot table anew. The cells hold it as the author saw it.
  await contents.rewriteXml(relationshipsOf(entry), (xml) => xml.replace(PIVOT_TABLE, ''));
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
      if (kind === 'drawing' && !(await drawDiagrams(contents, entry))) omitted.diagrams.push(name);
    }
  }
  return omitted;
}
