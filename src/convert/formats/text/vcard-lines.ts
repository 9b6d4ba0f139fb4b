// Reads the lines of vCard 2.1, 3 (RFC 2426) and 4 (RFC 6350). ical.js cannot: it refuses the bare parameters and
// the quoted-printable lines of 2.1, which phones and Outlook still write. Values stay text; none is interpreted.
import { decodeText } from './decode.ts';

export interface Property {
  /** Ties lines together, as `item1` in `item1.TEL`. */
  group: string;
  /** In upper case. Empty for a line that is no property, whose whole text is then the value. */
  name: string;
  /** By their names in upper case. */
  parameters: Map<string, string[]>;
  /** Still with its backslashes. */
  value: string;
  /** Instead of a value, where it is in base64. */
  bytes?: Buffer;
}

const HEAD = /^(?:([\w-]+)\.)?([\w-]+)[ \t]*((?:;(?:[^:;"]|"[^"]*")*)*):/;
const PARAMETER = /;((?:[^;"]|"[^"]*")*)/g;
const TRANSFER_ENCODINGS = /^(QUOTED-PRINTABLE|BASE64|[78]BIT)$/i;
const CARETS: Record<string, string> = { '^n': '\n', "^'": '"', '^^': '^' };
// No head is longer, and the patterns above would run out of stack on a huge one.
const LONGEST_HEAD = 4096;

function headOf(line: string): RegExpExecArray | null {
  return HEAD.exec(line.slice(0, LONGEST_HEAD));
}

/** Joins the lines that belong together. */
function unfold(text: string): string[] {
  const lines: string[][] = [];
  let head = '';
  let foldKeepsSpace = false;
  for (const line of text.split(/\r*\n|\r/)) {
    const pieces = lines.at(-1) ?? [];
    const last = pieces.at(-1) ?? '';
    if (/QUOTED-PRINTABLE/i.test(head) && last.endsWith('=') && !/^END:VCARD/i.test(line)) {
      pieces.splice(-1, 1, last.slice(0, -1), line);
    } else if (/^[ \t]/.test(line) && lines.length > 0 && !/^\s*(BEGIN|END):VCARD\s*$/i.test(line)) {
      pieces.push(foldKeepsSpace ? line : line.slice(1));
    } else if (/BASE64/i.test(head) && /^[A-Za-z\d+/=]+$/.test(line)) {
      pieces.push(line);
    } else if (line.trim() !== '') {
      lines.push([line.trimStart()]);
      head = headOf(line)?.[0] ?? '';
      if (/^VERSION:/i.test(line)) foldKeepsSpace = line.includes('2.1');
    }
  }
  return lines.map((pieces) => pieces.join(''));
}

function parametersOf(text: string): Map<string, string[]> {
  const parameters = new Map<string, string[]>();
  for (const [, parameter = ''] of text.matchAll(PARAMETER)) {
    const [, given, written = ''] = /^\s*(?:([\w-]+)\s*=)?(.*)$/s.exec(parameter) ?? [];
    const value = written
      .replaceAll('"', '')
      .replace(/\^[n'^]/g, (caret) => CARETS[caret] ?? caret)
      .trim();
    const name = given?.toUpperCase() ?? (TRANSFER_ENCODINGS.test(value) ? 'ENCODING' : 'TYPE');
    const values = name === 'TYPE' ? value.split(',') : [value];
    if (value) parameters.set(name, [...(parameters.get(name) ?? []), ...values]);
  }
  return parameters;
}

function fromQuotedPrintable(bytes: string): string {
  return bytes.replace(/=([\dA-F]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Gives the text of bytes that name no charset. */
type Decode = (bytes: Buffer) => Promise<string>;

async function toProperty(line: string, decode: Decode): Promise<Property> {
  const head = headOf(line);
  const text = (bytes: string): Promise<string> => decode(Buffer.from(bytes, 'latin1'));
  if (!head) return { group: '', name: '', parameters: new Map(), value: await text(line) };
  const [{ length }, group = '', name = '', written = ''] = head;
  const parameters = parametersOf(await text(written));
  const [encoding = '', declared] = [parameters.get('ENCODING')?.[0], parameters.get('CHARSET')?.[0]];
  const property = { group: group.toLowerCase(), name: name.toUpperCase(), parameters, value: '' };
  const raw = line.slice(length);
  const dataAddress = /^data:[^,]{0,100};base64\\?,/i.exec(raw)?.[0];
  const isBase64 = /^(b|base64)$/i.test(encoding);
  const isFile = dataAddress !== undefined || (isBase64 && !declared);
  if (isFile) return { ...property, bytes: Buffer.from(raw.slice(dataAddress?.length), 'base64') };
  const unquoted = /^quoted-printable$/i.test(encoding) ? fromQuotedPrintable(raw) : raw;
  const bytes = Buffer.from(unquoted, isBase64 ? 'base64' : 'latin1');
  const value = await (declared ? decodeText(bytes, { declared }) : decode(bytes));
  return { ...property, value: value.replace(/\r\n?/g, '\n') };
}

/** Each line may have a charset of its own, so `bytes` are split before they are decoded. */
export async function readProperties(bytes: Buffer, decode: Decode): Promise<Property[]> {
  const properties: Property[] = [];
  const text = bytes.toString('latin1').replace(/(^|\n)\xef\xbb\xbf/g, '$1');
  for (const line of unfold(text)) properties.push(await toProperty(line, decode));
  return properties;
}
