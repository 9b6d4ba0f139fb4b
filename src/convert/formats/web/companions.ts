// Finds what an address means among the files that came in the same archive or request. Names are only ever compared:
// none becomes a path or is fetched.
import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import type { FilePart } from '../../parts/part.ts';
import type { Asset, FindAsset } from './assets.ts';

export interface Companion extends Asset {
  part: FilePart;
}

const NOT_RELATIVE = /^([a-z][a-z\d+.-]*:|[/\\#?]|$)/i;

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Windows tells no case apart, and macOS stores accents as characters of their own. */
function loosely(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

export function toCompanion(part: FilePart): Companion {
  // Only its name tells a style sheet from other text.
  const isSheet = /\.css$/i.test(part.name) && /^text\/(?!html)/.test(part.mediaType);
  const mediaType = isSheet ? 'text/css' : part.mediaType;
  return { part, location: part.name, mediaType, read: () => readFile(part.path) };
}

/** A key that several files share stands for none of them. */
function indexBy(companions: Companion[], keyOf: (name: string) => string): Map<string, Companion | undefined> {
  const index = new Map<string, Companion | undefined>();
  for (const companion of companions) {
    const key = keyOf(companion.location);
    index.set(key, index.has(key) ? undefined : companion);
  }
  return index;
}

/** A request has no folders, so what a browser has saved in `page_files` arrives beside `page.html`. */
function withoutOwnFolder(path: string, page: FilePart): string {
  const [folder = '', ...rest] = path.split('/');
  const isOwn = rest.length === 1 && folder.startsWith(posix.parse(page.name).name);
  return isOwn && !page.parent ? rest.join('') : path;
}

export function amongCompanions(page: FilePart): FindAsset<Companion> {
  const companions = (page.companions ?? []).map(toCompanion);
  const exact = indexBy(companions, (name) => posix.normalize(name));
  const loose = indexBy(companions, (name) => loosely(posix.normalize(name)));
  const at = (path: string): Companion | undefined => exact.get(path) ?? loose.get(loosely(path));
  return (address, from) => {
    if (NOT_RELATIVE.test(address)) return undefined;
    const relative = percentDecoded(address.replace(/[?#].*/s, '')).replaceAll('\\', '/');
    const path = posix.join(posix.dirname(from), relative);
    return at(path) ?? at(withoutOwnFolder(path, page));
  };
}
