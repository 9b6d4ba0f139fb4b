import { readFile } from 'node:fs/promises';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { decodePart } from './decode.ts';
import { newLine } from './indent.ts';
import { checkTextSize, renderFixedPitch } from './pages.ts';

// No XML parser reads the file, so entities are neither expanded nor fetched, and every value stays as written.
const TOKEN =
  /[^<]+|<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!DOCTYPE[^[>]*(?:\[.*?\]\s*)?>|<\/?([^\s<>/!?"']+)(?=[\s/>])[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*>/gsy;
const DECLARED_ENCODING = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/;
const DECLARATION_BYTES = 256;

interface Element {
  name: string | undefined;
  /** Where its start tag is in the source, and in the lines. */
  offset: number;
  line: number;
  /** It holds text, so the space in it may matter. */
  verbatim: boolean;
}

/** One element a line. XML whose tags do not match is left as it is. */
function indented(xml: string): string {
  const lines: string[] = [];
  const open: Element[] = [];
  let end = 0;
  for (const { 0: token, 1: name, index: offset } of xml.matchAll(TOKEN)) {
    end = offset + token.length;
    const parent = open.at(-1);
    if (!/[^ \t\n]/.test(token)) continue;
    if (token.startsWith('</')) {
      if (!parent || parent.name !== name) return xml;
      open.pop();
      const whole = parent.verbatim || parent.line === lines.length - 1;
      if (whole) lines.length = parent.line;
      lines.push(newLine(open.length) + (whole ? xml.slice(parent.offset, end) : token));
      continue;
    }
    if (parent && /^([^<]|<!\[CDATA)/.test(token)) parent.verbatim = true;
    lines.push(newLine(open.length) + token);
    if (name && !token.endsWith('/>')) {
      open.push({ name, offset, line: lines.length - 1, verbatim: /xml:space\s*=\s*.preserve/.test(token) });
    }
  }
  return end === xml.length && open.length === 0 ? lines.join('').trimStart() : xml;
}

/** The file's text, read in the encoding that it declares. */
export async function readXmlText(part: FilePart, context: FormatContext): Promise<string> {
  checkTextSize(part, context);
  const bytes = await readFile(part.path);
  const opening = bytes.toString('latin1', 0, DECLARATION_BYTES);
  return decodePart(bytes, part, context, DECLARED_ENCODING.exec(opening)?.[1]);
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  return renderFixedPitch(indented(await readXmlText(part, context)), part, context);
}
