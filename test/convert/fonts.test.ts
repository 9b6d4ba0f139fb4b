import { pdfText, runOnPdf } from '../support/pdf.ts';
import { warmConverter } from './office-harness.ts';
import { docx } from './office-samples.ts';

const convert = warmConverter();
const run = (font: string, text: string) =>
  `<w:r><w:rPr><w:rFonts w:ascii="${font}" w:hAnsi="${font}"/></w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`;
const fontsOf = (pdf: string) =>
  String(runOnPdf(pdf, 'pdffonts', (path) => [path])).match(/(?<=^[A-Z]{6}\+)[A-Za-z]+/gm);

test.each([
  ['Calibri', 'Carlito'],
  ['Calibri Light', 'Carlito'],
  ['Cambria', 'Caladea'],
  ['Aptos', 'LiberationSans'],
  ['Segoe UI', 'LiberationSans'],
  ['Arial Narrow', 'LiberationSansNarrow'],
  ['Verdana', 'DejaVuSans'],
  ['Consolas', 'LiberationMono'],
])('%s becomes %s, in Word files and in HTML', async (font, standIn) => {
  const word = await convert('a.docx', await docx(`<w:p>${run(font, 'Roof')}</w:p>`));
  const html = await convert('a.html', `<!doctype html><p style="font-family: '${font}'">Roof</p>`);
  expect([fontsOf(word.pdf), fontsOf(html.pdf)]).toEqual([[standIn], [standIn]]);
});

test('signs of Symbol and Wingdings read as Unicode, also where both fonts use one code', async () => {
  const runs = [
    run('Symbol', '\uf0b3\uf06d\uf04a'),
    run('Symbol', 'a'),
    run('Wingdings', '\uf04a\uf0fc'),
    '<w:r><w:sym w:font="Wingdings" w:char="F0FE"/></w:r>',
    run('Arial', 'a'),
  ];
  const { pdf, warnings } = await convert('a.docx', await docx(`<w:p>${runs.join('')}</w:p>`));
  expect(pdfText(pdf).replace(/\s/g, '')).toBe('≥μϑα☺✓☑a');
  expect(fontsOf(pdf)).toContain('OpenSymbol');
  expect(warnings).toEqual([]);
});
