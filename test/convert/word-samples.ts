import { DOCX, zipOf } from './office-samples.ts';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const NAMESPACES = `xmlns:w="${SCHEMAS}/wordprocessingml/2006/main" xmlns:r="${RELATIONSHIPS}"
  xmlns:m="${SCHEMAS}/officeDocument/2006/math" xmlns:v="urn:schemas-microsoft-com:vml"`;
const WORD = 'application/vnd.openxmlformats-officedocument.wordprocessingml';

export const run = (text: string) => `<w:r><w:t xml:space="preserve">${text}</w:t></w:r>`;
export const p = (...content: string[]) => `<w:p>${content.join('')}</w:p>`;
export const mark = (type: string, data = '') => `<w:r><w:fldChar w:fldCharType="${type}">${data}</w:fldChar></w:r>`;
export const code = (text: string) => `<w:r><w:instrText xml:space="preserve"> ${text} </w:instrText></w:r>`;
export const field = (instruction: string, result: string) =>
  mark('begin') + code(instruction) + mark('separate') + run(result) + mark('end');
export const control = (properties: string, content: string) =>
  `<w:sdt><w:sdtPr>${properties}</w:sdtPr><w:sdtContent>${content}</w:sdtContent></w:sdt>`;

/** Its relationship from the main part is named after its file. */
export interface WordPart {
  file: string;
  relation: string;
  type: string;
  content: string | Buffer;
}

export const story = (relation: string, root: string, content: string): WordPart => ({
  file: `${relation}.xml`,
  relation,
  type: `${WORD}.${relation}+xml`,
  content: `<w:${root} ${NAMESPACES}>${content}</w:${root}>`,
});
export const HEADER_SECTION = '<w:sectPr><w:headerReference w:type="default" r:id="header.xml"/></w:sectPr>';

function entriesOf(body: string, parts: WordPart[]): [name: string, type: string, content: string | Buffer][] {
  const listType = 'application/vnd.openxmlformats-package.relationships+xml';
  const list = (links: { file: string; relation: string }[]) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${links
      .map(({ file, relation }) => `<Relationship Id="${file}" Type="${RELATIONSHIPS}/${relation}" Target="${file}"/>`)
      .join('')}</Relationships>`;
  return [
    ['_rels/.rels', listType, list([{ file: 'word/document.xml', relation: 'officeDocument' }])],
    ['word/_rels/document.xml.rels', listType, list(parts)],
    ['word/document.xml', `${DOCX}.main+xml`, `<w:document ${NAMESPACES}><w:body>${body}</w:body></w:document>`],
    ...parts.map(({ file, type, content }): [string, string, string | Buffer] => [`word/${file}`, type, content]),
  ];
}

export function wordFile(body: string, parts: WordPart[] = [], spell = (name: string) => name): Promise<Buffer> {
  const entries = entriesOf(body, parts);
  const types = entries.map(([name, type]) => `<Override PartName="/${name}" ContentType="${type}"/>`);
  return zipOf({
    [spell('[Content_Types].xml')]: `<Types xmlns="${SCHEMAS}/package/2006/content-types">${types.join('')}</Types>`,
    ...Object.fromEntries(entries.map(([name, , content]) => [spell(name), content])),
  });
}

export function flatOpc(body: string): string {
  const parts = entriesOf(body, []).map(
    ([name, type, content]) =>
      `<pkg:part pkg:name="/${name}" pkg:contentType="${type}"><pkg:xmlData>${content.toString()}</pkg:xmlData></pkg:part>`,
  );
  return `<?xml version="1.0"?><?mso-application progid="Word.Document"?>
<pkg:package xmlns:pkg="http://schemas.microsoft.com/office/2006/xmlPackage">${parts.join('')}</pkg:package>`;
}
