// Reads XML as it streams by. A sheet is millions of small tags, for which a general parser takes several times as long.
// It does not check that the XML is well formed, and drops the prefixes of names.
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { ZipReader } from '@zip.js/zip.js';
import { FileReader } from '../../formats/archives/file-reader.ts';

export interface XmlListener {
  /** Look into `attributes` with `attribute`. */
  open?: (name: string, attributes: string) => void;
  text?: (text: string) => void;
  close?: (name: string) => void;
}

/** Does nothing for a file that is missing. */
export type ReadXml = (name: string, listener: XmlListener) => Promise<void>;

const TAG = /<(\/?)(?:[\w.-]+:)?([\w.-]+)((?:[^<>"']|"[^"<]*"|'[^'<]*')*)>/y;
const OTHER_MARKUP = /<!\[CDATA\[([^]*?)\]\]>|<!--[^]*?-->|<\?[^]*?\?>|<!DOCTYPE[^>]*>/y;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const LONGEST_TAG = 1024 * 1024;

function unescaped(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(#x?)?(\w+);/g, (whole, numeric: string | undefined, name: string) =>
    numeric ? String.fromCodePoint(parseInt(name, numeric === '#x' ? 16 : 10)) : (ENTITIES[name] ?? whole),
  );
}

const patterns = new Map<string, RegExp>();

export function attribute(attributes: string, name: string): string | undefined {
  if (!patterns.has(name)) patterns.set(name, new RegExp(String.raw`[\s:]${name}\s*=\s*(?:"([^"]*)"|'([^']*)')`));
  const found = patterns.get(name)?.exec(attributes);
  return found ? unescaped(found[1] ?? found[2] ?? '') : undefined;
}

/** A copy, since a piece of a string keeps all of that string in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}

/** Answers with the end of the text that it could not read yet. */
function scan(xml: string, listener: XmlListener): string {
  let at = 0;
  for (let start = xml.indexOf('<'); start >= 0; start = xml.indexOf('<', at)) {
    if (start > at) listener.text?.(unescaped(xml.slice(at, start)));
    TAG.lastIndex = OTHER_MARKUP.lastIndex = start;
    const tag = TAG.exec(xml);
    const markup = tag ?? OTHER_MARKUP.exec(xml);
    if (!markup && xml.length - start > LONGEST_TAG) throw new Error('a tag has no end');
    if (!markup) return xml.slice(start);
    at = start + markup[0].length;
    if (tag) {
      const [, slash, name = '', attributes = ''] = tag;
      if (!slash) listener.open?.(name, attributes);
      if (slash || attributes.endsWith('/')) listener.close?.(name);
    } else if (markup[1]) listener.text?.(markup[1]);
  }
  // The text may end inside an entity.
  const rest = xml.slice(at);
  const whole = rest.replace(/&[#\w]{0,10}$/, '');
  if (whole) listener.text?.(unescaped(whole));
  return rest.slice(whole.length);
}

function scanner(listener: XmlListener): (bytes: Uint8Array) => void {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let rest = '';
  return (bytes) => {
    rest = scan(rest + decoder.decode(bytes, { stream: true }), listener);
  };
}

export async function readXmlFile(path: string, listener: XmlListener): Promise<void> {
  const take = scanner(listener);
  for await (const bytes of createReadStream(path)) take(bytes as Buffer);
}

export async function withPackage(path: string, use: (readXml: ReadXml) => Promise<void>): Promise<void> {
  const keyOf = (name: string): string => name.replaceAll('\\', '/').toLowerCase();
  const file = await open(path);
  try {
    const zip = new ZipReader(new FileReader(file, (await file.stat()).size));
    const entries = await zip.getEntries({ filenameValidation: 'tolerant' });
    const byName = new Map(entries.map((entry) => [keyOf(entry.filename), entry]));
    await use(async (name, listener) => {
      const entry = byName.get(keyOf(name));
      if (!entry || entry.directory) return;
      await entry.getData(new WritableStream({ write: scanner(listener) }), { useWebWorkers: false });
    });
  } finally {
    await file.close();
  }
}
