// Reads MHTML (RFC 2557): a web page and its files in one MIME message, as browsers and Word save it.
import { readFile } from 'node:fs/promises';
import { damaged } from '../../damage.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import { contentOf, rawField, splitEntities, type Entity } from '../mail/mime/entity.ts';
import { headerOf } from '../mail/mime/fields.ts';
import type { Asset, FindAsset } from './assets.ts';
import { percentDecoded } from './companions.ts';

export interface SavedFile extends Asset {
  contentId: string;
}

export interface SavedPage {
  page: SavedFile;
  title: string;
  /** All others. */
  files: SavedFile[];
  find: FindAsset<SavedFile>;
  /** Its closing boundary is missing. */
  isCutOff: boolean;
}

// Stands for the folder of a page that names no place of its own.
const NOWHERE = 'https://saved.invalid/page/';
// Internet Explorer labels many files as plain bytes.
const TYPES_BY_ENDING: [RegExp, string][] = [
  [/\.css(\?|$)/i, 'text/css'],
  [/\.(png|jpe?g|gif|webp|bmp)(\?|$)/i, 'image/png'],
  [/\.js(\?|$)/i, 'text/javascript'],
];

function resolved(address: string, from: string): string {
  const base = URL.canParse(address, from) ? from : NOWHERE;
  return URL.canParse(address, base) ? new URL(address, base).href.replace(/#.*/s, '') : address;
}

/** Of the same content in several forms, only the HTML counts. */
function leavesOf(entity: Entity): Entity[] {
  if (!entity.node.multipart) return [entity];
  const leaves = entity.children.flatMap(leavesOf);
  const hasHtml = entity.type === 'multipart/alternative' && leaves.some(({ type }) => type === 'text/html');
  return hasHtml ? leaves.filter(({ type }) => type !== 'text/plain') : leaves;
}

function toFile(entity: Entity, base: string): SavedFile {
  const given = Buffer.from(rawField(entity, 'content-location'), 'latin1').toString();
  const guessed = TYPES_BY_ENDING.find(([ending]) => ending.test(given))?.[1];
  const labelled = entity.type.replace(/^image\/(jpg|pjpeg)$/, 'image/jpeg').replace('image/x-png', 'image/png');
  return {
    location: given ? resolved(given, base) : '',
    contentId: rawField(entity, 'content-id').replace(/^<|>$/g, ''),
    mediaType: (labelled === 'application/octet-stream' && guessed) || labelled,
    charset: entity.node.charset || undefined,
    read: () => contentOf(entity),
  };
}

export async function readSavedPage(part: FilePart, limits: Limits): Promise<SavedPage> {
  checkLimit(limits, 'maxUnpacked', part.size);
  const bytes = await readFile(part.path);
  const root = await splitEntities(bytes, limits);
  const leaves = leavesOf(root);
  const start = /;\s*start="?<([^>]*)>/i.exec(rawField(root, 'content-type'))?.[1];
  const pages = leaves.filter(({ type }) => /^(text\/html|application\/xhtml\+xml)$/.test(type));
  const main = pages.find((leaf) => rawField(leaf, 'content-id') === `<${start}>`) ?? pages[0];
  if (!main) throw damaged('it holds no web page');
  const page = toFile(main, NOWHERE);
  page.location ||= resolved(rawField(root, 'content-location'), NOWHERE);
  const files = leaves.filter((leaf) => leaf !== main).map((leaf) => toFile(leaf, page.location));

  const byAddress = new Map<string, SavedFile>();
  for (const file of files.toReversed()) {
    if (file.contentId) byAddress.set(`cid:${file.contentId}`, file);
    if (file.location) byAddress.set(percentDecoded(file.location), file);
  }
  const find: FindAsset<SavedFile> = (address, from) => {
    // Chrome gives the page's own style elements a `cid:` location, which nothing can be relative to.
    const base = from === '' || from.startsWith('cid:') ? page.location : from;
    return byAddress.get(percentDecoded(resolved(address, base)));
  };
  const boundary = /boundary\s*=\s*(?:"([^"]*)"|([^\s;]+))/i.exec(rawField(root, 'content-type'));
  const isCutOff = boundary !== null && !bytes.includes(`--${boundary[1] ?? boundary[2]}--`, 0, 'latin1');
  const { subject: title = '' } = await headerOf(root);
  return { page, title, files, find, isCutOff };
}
