import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { python } from '../support/python.ts';

export function zipOf(entries: Record<string, Buffer | string>, compress = true): Promise<Buffer> {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(entries)) zip.addBuffer(Buffer.from(content), name, { compress });
  zip.end();
  return buffer(zip.outputStream);
}

const NAMESPACES = [
  ...['office', 'text', 'table', 'style', 'presentation'].map((name) => [name, name]),
  ['draw', 'drawing'],
  ['svg', 'svg-compatible'],
  ['fo', 'xsl-fo-compatible'],
  ['script', 'script'],
].map(([prefix, name]) => `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`);

/** A flat OpenDocument file. `before` stands before its body: styles and scripts. */
export function flatOdf(kind: 'text' | 'spreadsheet' | 'presentation', body: string, before = ''): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${NAMESPACES.join(' ')} xmlns:xlink="http://www.w3.org/1999/xlink"
  xmlns:of="urn:oasis:names:tc:opendocument:xmlns:of:1.2" xmlns:ooo="http://openoffice.org/2004/office"
  xmlns:dom="http://www.w3.org/2001/xml-events"
  office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.${kind}">
${before}<office:body><office:${kind}>${body}</office:${kind}></office:body></office:document>`;
}

export const paragraph = (text: string) => `<text:p>${text}</text:p>`;
export const cell = (text: string) =>
  `<table:table-cell office:value-type="string">${paragraph(text)}</table:table-cell>`;
export const row = (cells: string, attributes = '') => `<table:table-row ${attributes}>${cells}</table:table-row>`;
export const sheet = (name: string, rows: string, attributes = '') =>
  `<table:table table:name="${name}" ${attributes}>${rows}</table:table>`;
export const frame = (content: string, attributes = '') =>
  `<draw:frame svg:x="1cm" svg:y="1cm" svg:width="12cm" svg:height="4cm" ${attributes}>${content}</draw:frame>`;
export const textBox = (text: string, attributes = '') =>
  frame(`<draw:text-box>${paragraph(text)}</draw:text-box>`, attributes);
export const slide = (content: string, attributes = '') => `<draw:page ${attributes}>${content}</draw:page>`;

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
export const DOCX = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';

const relationships = (list: string) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list}</Relationships>`;

export const wordParagraph = (text: string) => `<w:p><w:r><w:t>${text}</w:t></w:r></w:p>`;

/** `links` are the type and the outside target of the relationships `link0`, `link1` and so on. */
export function docx(body: string, links: [string, string][] = [], mainType = DOCX): Promise<Buffer> {
  const external = links.map(
    ([type, target], at) =>
      `<Relationship Id="link${at}" Type="${RELATIONSHIPS}/${type}" Target="${target}" TargetMode="External"/>`,
  );
  return zipOf({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
      <Override PartName="/word/document.xml" ContentType="${mainType}.main+xml"/></Types>`,
    '_rels/.rels': relationships(
      `<Relationship Id="main" Type="${RELATIONSHIPS}/officeDocument" Target="word/document.xml"/>`,
    ),
    'word/_rels/document.xml.rels': relationships(external.join('')),
    'word/document.xml': `<w:document xmlns:w="${SCHEMAS}/wordprocessingml/2006/main" xmlns:r="${RELATIONSHIPS}"
      xmlns:wp="${SCHEMAS}/drawingml/2006/wordprocessingDrawing" xmlns:a="${SCHEMAS}/drawingml/2006/main"
      xmlns:pic="${SCHEMAS}/drawingml/2006/picture" xmlns:v="urn:schemas-microsoft-com:vml"
      xmlns:o="urn:schemas-microsoft-com:office:office"><w:body>${body}</w:body></w:document>`,
  });
}

const wordField = (code: string) => `<w:p><w:r><w:fldChar w:fldCharType="begin"/></w:r>
  <w:r><w:instrText>${code}</w:instrText></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r></w:p>`;

const WORD_PICTURE = `<w:p><w:r><w:drawing><wp:inline><wp:extent cx="900000" cy="900000"/><wp:docPr id="1" name="Logo"/>
  <a:graphic><a:graphicData uri="${SCHEMAS}/drawingml/2006/picture"><pic:pic><pic:blipFill><a:blip r:link="link0"/>
  </pic:blipFill><pic:spPr/></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>`;

/** Documents that say "Own words", and link in each way they can to `picture.png`, `text.txt` and `table.csv` under `base`. */
export async function linkingDocuments(base: string): Promise<Record<string, Buffer | string>> {
  const [picture, text, table] = [`${base}/picture.png`, `${base}/text.txt`, `${base}/table.csv`];
  const own = 'Own words';
  const image = frame(`<draw:image xlink:href="${picture}" xlink:type="simple"/>`);
  const formula = (code: string) => row(`<table:table-cell table:formula='of:=${code.replaceAll("'", '&apos;')}'/>`);
  const fill = `<office:styles><draw:fill-image draw:name="fill" xlink:href="${picture}"/></office:styles>
    <office:automatic-styles><style:style style:name="filled" style:family="graphic">
    <style:graphic-properties draw:fill="bitmap" draw:fill-image-name="fill"/></style:style>
    <style:style style:name="backed" style:family="paragraph"><style:paragraph-properties>
    <style:background-image xlink:href="${picture}"/></style:paragraph-properties></style:style>
    <text:list-style style:name="bullets"><text:list-level-style-image text:level="1" xlink:href="${picture}">
    <style:list-level-properties fo:width="1cm" fo:height="1cm"/></text:list-level-style-image></text:list-style>
    </office:automatic-styles>`;
  const filled = '<draw:rect draw:style-name="filled" svg:y="9cm" svg:width="4cm" svg:height="4cm"/>';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="90" height="90">
    <image xlink:href="${picture}" width="90" height="90"/></svg>`;
  const svgData = `<office:binary-data>${Buffer.from(svg).toString('base64')}</office:binary-data>`;
  const writer = (body: string, before = '') => flatOdf('text', paragraph(own) + body, before);
  const calc = (rows: string) => flatOdf('spreadsheet', sheet('A', row(cell(own)) + rows));
  return {
    'picture.fodt': writer(paragraph(image)),
    'fill.fodt': writer(paragraph(filled), fill),
    'background.fodt': writer('<text:p text:style-name="backed">On a picture</text:p>', fill),
    'bullet.fodt': writer(
      `<text:list text:style-name="bullets"><text:list-item>${paragraph('Point')}</text:list-item></text:list>`,
      fill,
    ),
    'drawing.fodt': writer(paragraph(frame(`<draw:image>${svgData}</draw:image>`))),
    'section.fodt': writer(
      `<text:section text:name="Linked"><text:section-source xlink:href="${text}" text:filter-name="Text"/><text:p/></text:section>`,
    ),
    'object.fodt': writer(paragraph(frame(`<draw:object xlink:href="${text}"/>`))),
    'frame.fodt': writer(paragraph(frame(`<draw:floating-frame xlink:href="${text}"/>`))),
    'picture.docx': await docx(wordParagraph(own) + WORD_PICTURE, [['image', picture]]),
    'vml.docx': await docx(
      `${wordParagraph(own)}<w:p><w:r><w:pict><v:shape style="width:90pt;height:90pt"><v:imagedata r:id="link0"/></v:shape></w:pict></w:r></w:p>`,
      [['image', picture]],
    ),
    'fields.docx': await docx(
      wordParagraph(own) + wordField(`INCLUDEPICTURE "${picture}" \\d`) + wordField(`INCLUDETEXT "${text}"`),
    ),
    'fields.rtf': `{\\rtf1 ${own}\\par{\\field{\\*\\fldinst INCLUDEPICTURE "${picture}" \\\\d}{\\fldrslt}}{\\field{\\*\\fldinst INCLUDETEXT "${text}"}{\\fldrslt}}}`,
    'formulas.fods': calc(formula(`COM.MICROSOFT.WEBSERVICE("${text}")`) + formula(`['${table}'#$Sheet1.A1]`)),
    'picture.fods': calc(row(`<table:table-cell>${image}</table:table-cell>`)),
    'sheet.fods': flatOdf(
      'spreadsheet',
      sheet('A', `<table:table-source xlink:href="${table}" table:mode="copy-all"/>${row(cell(own))}`),
    ),
    'picture.fodp': flatOdf('presentation', slide(textBox(own) + image)),
    'fill.fodp': flatOdf('presentation', slide(textBox(own) + filled), fill),
    'media.fodp': flatOdf(
      'presentation',
      slide(
        textBox(own) + frame(`<draw:plugin xlink:href="${picture}" draw:mime-type="application/vnd.sun.star.media"/>`),
      ),
    ),
  };
}

const SAVE_AS = `
import json, subprocess, sys, time, uno
from com.sun.star.beans import NamedValue, PropertyValue
folder, pipe, wanted = sys.argv[1:]
office = subprocess.Popen(["soffice", "--headless", f"-env:UserInstallation=file://{folder}/profile", f"--accept=pipe,name={pipe};urp;"])
resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
desktop = None
while desktop is None and office.poll() is None:
    try: desktop = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ServiceManager").createInstance("com.sun.star.frame.Desktop")
    except Exception: time.sleep(0.05)
values = lambda **given: tuple(PropertyValue(Name=name, Value=value) for name, value in given.items())
try:
    for name, source, export in json.loads(wanted):
        document = desktop.loadComponentFromURL(f"file://{folder}/{source}", "_blank", 0, values(Hidden=True))
        lock = {"Password": "sesame"} if name.startswith("locked") else {}
        if lock and name.endswith("x"):
            lock = {"EncryptionData": uno.Any("[]com.sun.star.beans.NamedValue", (NamedValue("OOXPassword", "sesame"), NamedValue("CryptoType", "Standard")))}
        document.storeToURL(f"file://{folder}/{name}", values(FilterName=export, **lock))
        document.close(True)
finally:
    desktop.terminate()
    office.wait()
`;

/** Has a LibreOffice of its own save files of `folder` anew. A name that begins with "locked" gets the password "sesame". */
export async function saveAs(folder: string, wanted: [name: string, source: string, filter: string][]): Promise<void> {
  await python(SAVE_AS, folder, randomUUID(), JSON.stringify(wanted));
}
