// Makes the damaged inputs, for each parser in the ways that reach furthest into it.
import { handMade, rich } from '../convert/pdf-fixtures.ts';
import { msg, rtfBody, winmail, type OutlookItem, type Tags } from '../support/outlook.ts';
import { BINARY, CUTS, pdfValues, several, textual, type Mutation } from './mutate.ts';
import type { Random } from './random.ts';
import * as seeds from './seeds.ts';

export interface Input {
  /** A template, built in or from `templates/`, or one of the readers in `subject.ts`. */
  reader: string;
  extension: string;
  bytes: Buffer;
}

export type InputMaker = (random: Random) => Input;

const PDF_VALUES = [
  'null',
  'true',
  '0',
  '-1',
  '2147483648',
  '/X',
  '(x)',
  '<00>',
  '[]',
  '[0]',
  '[null]',
  '[[]]',
  '<<>>',
];
PDF_VALUES.push('[0 0 0 0]', '[/A/B/C/D]', '[0 0 99999999 99999999]', '1 0 R', '2 0 R', '3 0 R', '5 0 R', '99 0 R');
const PDF_WORDS = [...PDF_VALUES, '<<', '>>', '[', '(', 'endobj', 'stream\n', '/Prev 0', '/Kids[2 0 R]', ' q ', ' BI '];
const PDF_TEMPLATES = ['x2pdf', 'fuzz-pages', 'fuzz-stamp', 'fuzz-metadata', 'fuzz-merge', 'fuzz-fit', 'fuzz-output'];
const RTF_WORDS = ['{', '}', '\\', "\\'", '\\*', '\\bin9 ', '\\bin-9 ', '\\u', '\\uc99', '\\cell', '\\row', '{\\pict '];
RTF_WORDS.push('\\constructor ', '\\itap9', '\\nestcell', '{\\field', '{\\fldrslt', '\\ansicpg0', '\\fonttbl');
const SOAP_WORDS = ['<', '&', '&#0;', '&#x110000;', '<a>', '<!DOCTYPE a>', '<![CDATA[', '\r\n--edge', '\r\n\r\n', '%'];
SOAP_WORDS.push('utf-16', 'utf-7', 'hex', 'constructor', '__proto__', ' xmlns:s=""', 'cid:', '=', '\xff\xfe', '\0');
const STOMP_WORDS = ['\0', '\n', '\n\n', ':', '\\', '\r', '__proto__', 'content-length:', 'Infinity', '1e9', '\xff'];

const binary = several([...BINARY, ...CUTS]);
const text = (words: string[]): Mutation => several([...textual(words), ...textual(words), ...CUTS]);
const pdfFile = several([...textual(PDF_WORDS), ...BINARY, ...CUTS]);
const pdfObjects = several([...pdfValues(PDF_VALUES), ...pdfValues(PDF_VALUES), ...textual(PDF_WORDS)]);

/** Damages objects and then writes a true table of them, so that the file opens without repair. */
function withDamagedObjects(pdf: Buffer, random: Random): Buffer {
  const damaged = pdfObjects(pdf.subarray(0, pdf.indexOf('xref')), random).toString('latin1');
  const objects = [...damaged.matchAll(/^(\d{1,2}) 0 obj\n(.*?)\nendobj/gms)];
  return handMade(Object.fromEntries(objects.map(([, number, object]) => [number, object])));
}

/** Gives one property another value, or the same bytes as another type. The container stays intact. */
function withDamagedProperty(item: OutlookItem, random: Random): OutlookItem {
  const tags: Tags = { ...item.tags };
  const tag = Number(random.pick(Object.keys(tags)));
  const value = tags[tag]!;
  const type = random.pick([tag & 0xffff, tag & 0xffff, 0x03, 0x0d, 0x1e, 0x1f, 0x40, 0x102, 0x101f]);
  delete tags[tag];
  const bytes = Buffer.isBuffer(value) ? value : Buffer.alloc(8, random.pick([0, 0x7f, 0xff]));
  tags[tag - (tag & 0xffff) + type] = binary(bytes, random);
  return { ...item, tags };
}

function outlook(write: (item: OutlookItem) => Buffer, extension: string): InputMaker {
  return (random) => {
    const item = random.pick(seeds.OUTLOOK_ITEMS);
    const bytes = random.oneIn(3) ? write(withDamagedProperty(item, random)) : binary(write(item), random);
    return { reader: 'x2pdf', extension, bytes };
  };
}

function mutated(files: Buffer[], mutate: Mutation, reader: string, extension: string): InputMaker {
  return (random) => ({ reader, extension, bytes: mutate(random.pick(files), random) });
}

/** By the parser that they are for. `folder` is for scratch files. */
export async function inputMakers(folder: string): Promise<Record<string, InputMaker>> {
  const [pdfs, plainPdfs] = [seeds.pdfFiles(), [rich('A'), seeds.richerPdf()]];
  // PDF/A may call Ghostscript, which takes as long as dozens of other inputs.
  const pdfTemplate = (random: Random): string => (random.oneIn(12) ? 'x2pdfa' : random.pick(PDF_TEMPLATES));
  const rtf = mutated(seeds.RTF_TEXTS, text(RTF_WORDS), 'rtf', 'rtf');
  return {
    'pdf-file': (random) => mutated(pdfs, pdfFile, pdfTemplate(random), 'pdf')(random),
    'pdf-objects': (random) => mutated(plainPdfs, withDamagedObjects, pdfTemplate(random), 'pdf')(random),
    fax: mutated(seeds.faxFiles(folder), binary, 'x2pdf', 'tif'),
    tiff: mutated(await seeds.tiffFiles(folder), binary, 'x2pdf', 'tif'),
    bmp: mutated(seeds.BMP_FILES, binary, 'x2pdf', 'bmp'),
    msg: outlook(msg, 'msg'),
    tnef: outlook(winmail, 'tnef'),
    rtf,
    'rtf-in-mail': (random) => {
      const tags = rtfBody(rtf(random).bytes.toString('latin1'));
      // Unpacking reads the RTF. Pages of it need Chromium, which is slow.
      return { reader: random.oneIn(40) ? 'x2pdf' : 'fuzz-unpack', extension: 'tnef', bytes: winmail({ tags }) };
    },
    soap: mutated(seeds.SOAP_REQUESTS, text(SOAP_WORDS), 'soap', 'txt'),
    stomp: mutated(seeds.STOMP_FRAMES, text(STOMP_WORDS), 'stomp', 'txt'),
  };
}
