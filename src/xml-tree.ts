// Reads a small XML 1.0 document whole, with fast-xml-parser. SOAP messages may be large, and stream through sax.
// The library is lenient, so the guards are here: no DOCTYPE and so no entities of the document's own, no unknown
// reference, one root, and a limit on depth. Prefixes are not resolved to namespaces.
import type { MatcherView } from 'fast-xml-parser';
import sax from 'sax';
import { DocgateError, messageOf } from './errors.ts';
import { xmlLibrary } from './xml-library.ts';

const DEEPEST = 32;
// The library's messages quote names, which are as long as the client made them.
const LONGEST_CAUSE = 200;
/** No XML name begins with this. It keeps the library from refusing or changing names such as `constructor`. */
const NAME_MARK = '.';
/** A comment, an instruction, CDATA, any other `<!` or `<?`, or the text between two tags. */
const NOT_A_TAG = /<!--[^]*?-->|<\?[^]*?\?>|<!\[CDATA\[([^]*?)\]\]>|(<[!?](?:DOCTYPE)?)|(?<=>)([^<>]+)(?=<)/gi;
const REFERENCE = /&([^&;\s]*)(;?)/g;
// The same names as in SOAP messages. The package's types leave this table out.
const { ENTITIES } = sax as unknown as { ENTITIES: Record<string, string> };
const SET_ASIDE = /\0(\d+)\0/g;

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  /** Empty if the name has none. */
  prefix: string;
  /** By their names as written, with any prefix. */
  attributes: Record<string, string>;
  text: string;
  children: XmlElement[];
}

/** The library's ordered form: a text, or an element with its attributes under `:@` and its content under its name. */
type ParsedNode = { '#text'?: string; ':@'?: Record<string, string> } & Record<string, unknown>;

export function invalidXml(cause: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', `The XML is not valid: ${cause}.`);
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function lineAt(xml: string, offset: number): number {
  return xml.slice(0, offset).split('\n').length;
}

function isXmlCharacter(code: number): boolean {
  if (code < 0x20) return code === 0x9 || code === 0xa || code === 0xd;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

/** HTML's names, such as `&nbsp;`, are taken too. */
function characterOf(reference: string): string | undefined {
  if (/^#(\d+|x[\da-f]+)$/i.test(reference)) {
    const code = Number(`0${reference.slice(1)}`);
    return isXmlCharacter(code) ? String.fromCodePoint(code) : undefined;
  }
  const name = [reference, reference.toLowerCase()].find((spelling) => Object.hasOwn(ENTITIES, spelling));
  return name && ENTITIES[name];
}

/** `placeOf` words where an offset in the text is, for an error. */
function decode(text: string, placeOf: (offset: number) => string): string {
  return text.replace(REFERENCE, (written, reference: string, semicolon: string, offset: number) => {
    const character = semicolon && characterOf(reference);
    if (character) return character;
    // What follows a bare ampersand may be the rest of a password or a token.
    if (!semicolon) throw invalidXml(`"&" begins no character entity ${placeOf(offset)}`);
    throw invalidXml(`"${written.slice(0, LONGEST_CAUSE)}" is no known character entity ${placeOf(offset)}`);
  });
}

/**
 * Puts a number between two NULs in the place of each text. The library would copy a text letter by letter, which
 * takes many times its size in memory, and would change its line ends.
 */
function setTextsAside(xml: string): { markup: string; texts: string[] } {
  if (xml.includes('\0')) throw invalidXml('it has a NUL character');
  const texts: string[] = [];
  const markup = xml.replace(
    NOT_A_TAG,
    (_all, cdata: string | undefined, stray: string | undefined, plain: string | undefined, start: number) => {
      if (stray?.toUpperCase() === '<!DOCTYPE') throw invalidXml('a DOCTYPE is not allowed');
      if (stray) throw invalidXml(`"${stray}" begins no complete comment, CDATA section or instruction`);
      const text = plain === undefined ? cdata : decode(plain, (offset) => `in line ${lineAt(xml, start + offset)}`);
      if (text === undefined) return '';
      texts.push(text);
      return `\0${texts.length - 1}\0`;
    },
  );
  return { markup, texts };
}

function parse(markup: string, deepest: number): ParsedNode[] {
  const { XMLParser } = xmlLibrary();
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: NAME_MARK,
    transformTagName: (name): string => (name.startsWith(NAME_MARK) ? name : NAME_MARK + name),
    ignorePiTags: true,
    trimValues: false,
    parseTagValue: false,
    processEntities: false,
    maxNestedTags: Infinity,
    jPath: false,
    updateTag: (name, path): string => {
      if ((path as MatcherView).getDepth() <= deepest) return name;
      throw new DocgateError('LIMIT_EXCEEDED', `The XML nests deeper than ${deepest} elements.`);
    },
  });
  // The library keeps a text only when some markup follows it.
  return parser.parse(`${markup}<?end?>`) as ParsedNode[];
}

function checkWellFormed(xml: string): void {
  // Blank lines before the XML declaration do no harm.
  const trimmed = xml.trimStart();
  const verdict = xmlLibrary().XMLValidator.validate(trimmed);
  if (verdict === true) return;
  const blankLines = lineAt(xml, xml.length - trimmed.length) - 1;
  const { msg, line } = verdict.err;
  if (msg.startsWith("Invalid '[")) throw invalidXml('it ends before its elements are closed');
  throw invalidXml(`${msg.slice(0, LONGEST_CAUSE).replace(/\.$/, '')} in line ${line + blankLines}`);
}

function toElement(
  fullName: string,
  written: Record<string, string>,
  content: ParsedNode[],
  texts: string[],
): XmlElement {
  const restore = (text: string): string =>
    decode(text, () => `in <${fullName.slice(0, LONGEST_CAUSE)}>`).replace(
      SET_ASIDE,
      (_all, at: string) => texts[Number(at)] ?? '',
    );
  const attributes = Object.entries(written).map(
    ([key, value]) => [key.slice(NAME_MARK.length), restore(value)] as const,
  );
  const element: XmlElement = {
    name: localName(fullName),
    prefix: fullName.slice(0, Math.max(0, fullName.indexOf(':'))),
    attributes: Object.fromEntries(attributes),
    text: '',
    children: [],
  };
  for (const node of content) {
    const key = Object.keys(node).find((candidate) => candidate.startsWith(NAME_MARK));
    if (key)
      element.children.push(toElement(key.slice(NAME_MARK.length), node[':@'] ?? {}, node[key] as ParsedNode[], texts));
    else element.text += restore(node['#text'] ?? '');
  }
  return element;
}

/** Gives the document's root. */
export function readXmlTree(xml: string, deepest: number = DEEPEST): XmlElement {
  const { markup, texts } = setTextsAside(xml);
  let nodes: ParsedNode[];
  try {
    // Before the check, so that depth is refused before it has cost anything.
    nodes = parse(markup, deepest);
  } catch (error) {
    if (error instanceof DocgateError) throw error;
    checkWellFormed(xml);
    throw invalidXml(messageOf(error).slice(0, LONGEST_CAUSE).replace(/\.$/, ''));
  }
  const top = toElement('', {}, nodes, texts);
  const [root, second] = top.children;
  if (second) throw invalidXml('it must have exactly one root element');
  if (root) checkWellFormed(xml);
  if (top.text.trim() !== '') throw invalidXml('it has text outside its root element');
  if (!root) throw invalidXml('it must have exactly one root element');
  return root;
}
