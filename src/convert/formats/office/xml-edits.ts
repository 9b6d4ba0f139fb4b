// Changes a few places in an XML text, and leaves every other character as it is.
import sax from 'sax';

export interface Element {
  /** With its colon, or empty. */
  prefix: string;
  /** Without the prefix. So are the names of the attributes. */
  name: string;
  attributes: Record<string, string | undefined>;
  parent?: Element;
  children: Element[];
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
}

/** Replaces the characters from `start` up to `end`. */
export interface Edit {
  start: number;
  end: number;
  text?: string;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** All elements in the order of the text. None if it is malformed: whether that can be read is for LibreOffice to say. */
export function elementsOf(xml: string): Element[] {
  const parser = sax.parser(true);
  const elements: Element[] = [];
  let current: Element | undefined;
  parser.onopentag = (tag): void => {
    const name = localName(tag.name);
    const attributes: Element['attributes'] = {};
    for (const [key, value] of Object.entries((tag as sax.Tag).attributes)) attributes[localName(key)] = value;
    const { position, startTagPosition } = parser;
    const place = { start: startTagPosition - 1, contentStart: position, contentEnd: position, end: position };
    current = { prefix: tag.name.slice(0, -name.length), name, attributes, parent: current, children: [], ...place };
    current.parent?.children.push(current);
    elements.push(current);
  };
  parser.onclosetag = (): void => {
    if (!current) return;
    current.contentEnd = Math.max(current.contentStart, parser.startTagPosition - 1);
    current.end = parser.position;
    current = current.parent;
  };
  parser.onerror = (error): never => {
    throw error;
  };
  try {
    parser.write(xml).close();
    return elements;
  } catch {
    return [];
  }
}

/** Follows the first child of each name in turn. */
export function childAt(element: Element | undefined, ...names: string[]): Element | undefined {
  return names.reduce((found, name) => found?.children.find((child) => child.name === name), element);
}

export function contentOf(xml: string, { contentStart, contentEnd }: Element): string {
  return xml.slice(contentStart, contentEnd);
}

export function replace({ start, end }: Edit, text = ''): Edit {
  return { start, end, text };
}

/** Leaves of an element only the content of `kept`, which is the element itself or lies in it. */
export function unwrap(element: Element, kept = element): Edit[] {
  return [
    { start: element.start, end: kept.contentStart },
    { start: kept.contentEnd, end: element.end },
  ];
}

/** An edit that lies inside another is dropped. */
export function applyEdits(text: string, edits: Edit[]): string {
  if (edits.length === 0) return text;
  const pieces: string[] = [];
  let done = 0;
  for (const edit of [...edits].sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < done) continue;
    pieces.push(text.slice(done, edit.start), edit.text ?? '');
    done = edit.end;
  }
  return pieces.join('') + text.slice(done);
}
