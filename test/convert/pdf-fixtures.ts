import { runOnPdf, type PdfSource } from '../support/pdf.ts';

export const stream = (content: string, entries = '') =>
  `<<${entries}/Length ${content.length}>>\nstream\n${content}\nendstream`;

export const words = (text: string) => stream(`BT /F1 12 Tf 20 100 Td (${text}) Tj ET`);

/** Writes numbered objects, of which 1 is the catalog: as a file, or as an update to the file `before`. */
export function handMade(objects: Record<number, string>, before?: Buffer): Buffer {
  let text = before?.toString('latin1') ?? '%PDF-1.7\n';
  const previous = before ? `/Prev ${/(\d+)\s+%%EOF\s*$/.exec(text)![1]}` : '';
  let table = 'xref\n0 1\n0000000000 65535 f \n';
  for (const [number, object] of Object.entries(objects)) {
    table += `${number} 1\n${String(text.length).padStart(10, '0')} 00000 n \n`;
    text += `${number} 0 obj\n${object}\nendobj\n`;
  }
  const size = Math.max(...[...text.matchAll(/^(\d+) 0 obj/gm)].map((head) => Number(head[1]))) + 1;
  const trailer = `trailer\n<</Size ${size}/Root 1 0 R${previous}>>\nstartxref\n${text.length}\n%%EOF\n`;
  return Buffer.from(text + table + trailer, 'latin1');
}

/** Two pages with all that merging must keep. Two of these clash in every name. */
export function rich(label: string, changes: Record<number, string> = {}): Buffer {
  return handMade({
    1: `<</Type/Catalog/Pages 2 0 R/Outlines 8 0 R/OCProperties<</OCGs[17 0 R]/D<</BaseState/OFF>>>>
        /Names<</Dests<</Names[(end)[4 0 R/XYZ 10 150 null]]>>/EmbeddedFiles<</Names[(data.txt) 15 0 R]>>>>
        /AcroForm<</Fields[14 0 R]/NeedAppearances true/DA(/F1 9 Tf 0 g)/DR<</Font<</F1 7 0 R>>>>>>>>`,
    2: '<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2/MediaBox[0 0 300 200]/Resources<</Font<</F1 7 0 R>>/Properties<</L 17 0 R>>>>>>',
    3: '<</Type/Page/Parent 2 0 R/Contents[5 0 R 18 0 R]/Annots[12 0 R 13 0 R 14 0 R]>>',
    4: '<</Type/Page/Parent 2 0 R/Contents 6 0 R/Rotate 90/CropBox[0 0 250 180]/Annots[19 0 R 20 0 R]>>',
    5: words(`${label} one`),
    6: words(`${label} two`),
    7: '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
    8: '<</First 9 0 R/Last 11 0 R/Count 2>>',
    9: `<</Title(${label} :-\\) \\\\)/Parent 8 0 R/Next 11 0 R/Dest[3 0 R/Fit]/First 10 0 R/Last 10 0 R/Count -1>>`,
    10: '<</Title(End)/Parent 9 0 R/A<</S/GoTo/D(end)>>>>',
    11: '<</Title(Web)/Parent 8 0 R/Prev 9 0 R/A<</S/URI/URI(https://example.com/bookmark)>>>>',
    12: '<</Subtype/Link/Rect[0 0 9 9]/Dest(end)>>',
    13: '<</Subtype/Link/Rect[10 0 19 9]/A<</S/URI/URI(https://example.com/link)>>>>',
    14: `<</Subtype/Widget/FT/Tx/T(name)/V(${label} value)/Rect[20 20 200 40]/P 3 0 R/F 4>>`,
    15: '<</Type/Filespec/F(data.txt)/EF<</F 16 0 R>>>>',
    16: stream(`${label} data`),
    17: '<</Type/OCG/Name(Draft)>>',
    18: stream('/OC /L BDC BT /F1 12 Tf 20 150 Td (hidden layer) Tj ET EMC'),
    19: `<</Subtype/Text/Rect[0 0 9 9]/Contents(${label} note)/Popup 20 0 R/P 4 0 R>>`,
    20: '<</Subtype/Popup/Rect[0 0 90 90]/Parent 19 0 R>>',
    ...changes,
  });
}

export const rewritten = (pdf: PdfSource, ...options: string[]) =>
  runOnPdf(pdf, 'qpdf', (path) => ['--allow-weak-crypto', ...options, path, '-']);

type Dict = Record<string, unknown>;

interface Inspection {
  pages: { object: string }[];
  acroform: { needappearances: boolean; fields: { fullname: string; value: string; pageposfrom1: number }[] };
  outlines: { kids: { open: boolean; kids: { dest: unknown[] }[] }[] }[];
  qpdf: [unknown, Record<string, { value: Dict }>];
}

/** What qpdf sees in a PDF. */
export function inspect(pdf: PdfSource) {
  const text = runOnPdf(pdf, 'qpdf', (path) => ['--json', path]).toString();
  const json = JSON.parse(text) as Inspection;
  const object = (ref: unknown) => json.qpdf[1][`obj:${String(ref)}`]!.value;
  const pages = json.pages.map((page) => page.object);
  const annotations = pages.map((page) => ((object(page)['/Annots'] ?? []) as string[]).map(object));
  const fields = json.acroform.fields.map(({ fullname, value, pageposfrom1 }) => [fullname, value, pageposfrom1]);
  return { ...json, text, object, pages, annotations, fields };
}
