// The intact files that the fuzzer starts from.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rewritten, rich, stream } from '../convert/pdf-fixtures.ts';
import { bmp, PALETTE } from '../support/bmp.ts';
import { ROOT } from '../support/command.ts';
import { bilevelTiff, picture } from '../support/documents.ts';
import { rtfBody, type OutlookItem } from '../support/outlook.ts';

/** As `rich`, with tags, page labels, metadata, a picture and a form. */
export function richerPdf(): Buffer {
  return rich('B', {
    1: `<</Type/Catalog/Pages 2 0 R/Outlines 8 0 R/MarkInfo<</Marked true>>/StructTreeRoot 21 0 R/Lang(en)
        /PageLabels<</Nums[0<</S/r/St 2/P(A)>>]>>/Metadata 24 0 R/Dests<</end[4 0 R/Fit]>>/OpenAction[3 0 R/Fit]
        /AcroForm<</Fields[14 0 R]/SigFlags 0>>>>`,
    3: `<</Type/Page/Parent 2 0 R/Contents 5 0 R/Annots[12 0 R 14 0 R]/StructParents 0/UserUnit 1/TrimBox[5 5 200 150]
        /Resources<</Font<</F1 7 0 R>>/XObject<</I 25 0 R/X 26 0 R>>/ExtGState<</G<</ca 0.5/BM/Normal>>>>>>>>`,
    5: stream(
      '/P<</MCID 0>>BDC BT /F1 12 Tf 20 100 Td [(B) 20 (one)] TJ ET EMC q /G gs 90 0 0 90 9 9 cm /I Do Q /X Do',
    ),
    7: '<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding<</Differences[66/B]>>/FirstChar 66/LastChar 66/Widths[667]>>',
    14: '<</Subtype/Widget/FT/Tx/T(name)/V(value)/Rect[20 20 200 40]/P 3 0 R/F 4/AP<</N 26 0 R>>>>',
    21: '<</Type/StructTreeRoot/K[22 0 R]/ParentTree<</Nums[0[23 0 R]]>>/ParentTreeNextKey 1/RoleMap<</Text/P>>>>',
    22: '<</S/Document/P 21 0 R/K[23 0 R]>>',
    23: '<</S/Text/P 22 0 R/Pg 3 0 R/K[0<</Type/OBJR/Obj 12 0 R>>]>>',
    24: stream('<x:xmpmeta xmlns:x="adobe:ns:meta/"></x:xmpmeta>', '/Type/Metadata/Subtype/XML'),
    25: stream(
      '00ff80ff>',
      '/Subtype/Image/Width 2/Height 2/BitsPerComponent 8/ColorSpace/DeviceGray/Filter/ASCIIHexDecode',
    ),
    26: stream('0 0 9 9 re f', '/Subtype/Form/BBox[0 0 9 9]/Matrix[1 0 0 1 0 0]/Resources<<>>'),
  });
}

export function pdfFiles(): Buffer[] {
  const fixed = ['--static-id', '--static-aes-iv'];
  return [
    rich('A'),
    rewritten(richerPdf(), ...fixed, '--object-streams=generate', '--compress-streams=n'),
    rewritten(richerPdf(), ...fixed, '--object-streams=generate', '--linearize'),
    rewritten(rich('A'), ...fixed, '--encrypt', '', 'owner', '128', '--use-aes=y', '--'),
    readFileSync(join(ROOT, 'test/convert/signed-pdfa.pdf')),
  ];
}

function tiffCopies(folder: string, tiff: Buffer, codings: string[]): Buffer[] {
  const [from, to] = [join(folder, 'from.tif'), join(folder, 'to.tif')];
  writeFileSync(from, tiff);
  return codings.map((coding) => {
    execFileSync('tiffcp', ['-c', ...coding.split(' '), from, to], { stdio: 'pipe' });
    return readFileSync(to);
  });
}

export function faxFiles(folder: string): Buffer[] {
  const pages = bilevelTiff([
    { width: 64, height: 24, dpi: [204, 98] },
    { width: 32, height: 16, dpi: [100, 100], orientation: 6 },
  ]);
  const codings = ['g4', 'g4 -r 7 -f lsb2msb', 'g4 -8 -B', 'g4 -t -w 16 -l 16', 'g3:1d', 'g3:2d:fill -r 9', 'packbits'];
  return [pages, ...tiffCopies(folder, pages, codings)];
}

export async function tiffFiles(folder: string): Promise<Buffer[]> {
  const rgb = await picture(16, 16).tiff({ compression: 'none' }).toBuffer();
  const codings = ['jpeg -r 16', 'jpeg:r -r 8', 'jpeg -t -w 16 -l 16', 'zip:2 -B', 'lzw -p separate', 'packbits -8'];
  const others = [
    picture(4, 4).ensureAlpha(),
    picture(4, 4).toColourspace('cmyk'),
    picture(4, 4).toColourspace('grey16'),
  ];
  const plain = await Promise.all(others.map((one) => one.tiff({ compression: 'none' }).toBuffer()));
  return [...tiffCopies(folder, rgb, codings), ...plain];
}

export const BMP_FILES = [
  bmp(4, 0, PALETTE, '23000000 01000000'),
  bmp(8, 0, PALETTE, '00010000 02030000', -2),
  bmp(4, 2, PALETTE, '0223 0000 0201 0001'),
  bmp(8, 1, PALETTE, '0102 0103 0000 0002 0100 0101 0001'),
  bmp(16, 3, '00f80000 e0070000 1f000000', '1f00 0000 00f8 e007'),
  bmp(24, 0, '', 'ff0000 000000 0000 0000ff 00ff00 0000'),
  bmp(32, 0, '', 'ff000000 00000000 0000ff00 00ff0000'),
];

export const RTF_TEXTS = [
  String.raw`{\rtf1\ansi\ansicpg1252\fromhtml1{\fonttbl{\f0\fcharset0 A;}{\f1\fcharset204 B;}}
    {\*\htmltag64 <p>}\htmlrtf Added\f1\htmlrtf0 \'c4\'e0 \htmlrtf\f0\htmlrtf0 \'e9t\u233?{\*\htmltag72 </p>}}`,
  String.raw`{\rtf1\ansi\ansicpg932\fromtext\uc2 Hail\par\tab \'82\'a0\u12354??\line end}`,
  String.raw`{\rtf1\ansi\deff0{\fonttbl{\f0\fcharset2 Symbol;}{\f1\cpg1250 B;}}{\colortbl;\red255\green0\blue0;}
    {\header Top}{\b\cf1\fs24 Prices}\par\trowd\cellx900\cellx1800\intbl Tea\cell 4.50\cell\row\pard\li720
    {\field{\*\fldinst HYPERLINK "https://example.com"}{\fldrslt Link}}{\field{\*\fldinst DATE}{\fldrslt 2 March}}
    {\pict\pngblip\picw2\pich2 89504e470d0a1a0a}{\pict\dibitmap0\bin4 abcd}{\v hidden}{\deleted gone}\objattph
    {\footnote\chftn Note}{\listtext 1.}\page\u-10179?\u-8704?}`,
].map((text) => Buffer.from(text));

const NOTE = { tags: { 0x3707001f: 'note.txt', 0x37010102: Buffer.from('Noted'), 0x37050003: 1 } };
const INNER = { tags: { 0x3001001f: 'Inner' }, item: { tags: { 0x1000001f: 'Deep' }, attachments: [NOTE] } };
const WHEN = new Date('2026-03-02T09:30Z');

export const OUTLOOK_ITEMS: OutlookItem[] = [
  {
    tags: { 0x3ffd0003: 1251, 0x0037001e: Buffer.from('Hail'), 0x1000001f: 'Outer', 0x00390040: WHEN },
    recipients: [{ 0x3001001f: 'Clerk', 0x39fe001f: 'clerk@example.org', 0x0c150003: 2 }],
    attachments: [NOTE, INNER],
  },
  {
    tags: { 0x001a001f: 'IPM.Appointment', 0x820d0040: WHEN, 0x8208001f: 'Room 4', 0x1000001f: 'Come' },
    attachments: [{ tags: { 0x3001001f: 'Picture' }, ole: { CONTENTS: BMP_FILES[0]! } }],
  },
  { tags: { 0x007d001f: 'Date: Mon, 2 Mar 2026 09:30:00 +0100\r\n', ...rtfBody(String(RTF_TEXTS[1])) } },
];

export const SOAP_TYPE = 'text/xml; charset=utf-8';
export const MTOM_TYPE = 'multipart/related; type="application/xop+xml"; boundary="edge"; start="<root>"';

function envelope(content: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?><s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
    <s:Header><a:MessageID xmlns:a="http://www.w3.org/2005/08/addressing" s:mustUnderstand="1">1</a:MessageID></s:Header>
    <s:Body><submit xmlns="urn:docgate:v1"><!-- one --><document><name>a&#228;&amp;.txt</name>
    <content>${content}</content></document></submit></s:Body></s:Envelope>`;
}

function attached(coding: string, body: string): string {
  const root = envelope('<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:a%40x"/>');
  const rootHead = 'Content-ID: <root>\r\nContent-Type: application/xop+xml; charset=UTF-8; type="text/xml"';
  const head = `Content-ID: <a@x>\r\nContent-Transfer-Encoding: ${coding}`;
  return `--edge\r\n${rootHead}\r\n\r\n${root}\r\n--edge\r\n${head}\r\n\r\n${body}\r\n--edge--\r\n`;
}

/** Each is its content type, a line feed, and its body. */
export const SOAP_REQUESTS = [
  `${SOAP_TYPE}\n${envelope('SGFp&#13;\n<![CDATA[bA==]]>')}`,
  `${MTOM_TYPE}\n${attached('binary', 'Hail')}`,
  `${MTOM_TYPE}\n${attached('base64', 'SGFp\r\nbA==')}`,
  `${MTOM_TYPE}\n${attached('quoted-printable', 'H=61=\r\nil')}`,
].map((text) => Buffer.from(text));

export const STOMP_FRAMES = [
  'CONNECTED\nversion:1.2\nheart-beat:0,1000\n\n\0\n\nRECEIPT\nreceipt-id:7\n\n\0\n',
  'MESSAGE\ncontent-length:5\nname:C\\c\\\\new\n\nHa\0il\0\nERROR\nmessage:no\n\nRefused\0\n',
].map((text) => Buffer.from(text));
