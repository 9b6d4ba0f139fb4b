// Word merges the files that an `altChunk` names into the text when it opens a document (ECMA-376, part 1, section
// 17.17.2.1). Here each becomes a paragraph with a marker, at which LibreOffice inserts the file.
import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { isSystemError } from '../../damage.ts';
import { OOXML } from '../../detect/names.ts';
import type { Insert } from '../../engines/libreoffice.ts';
import { checkLimit, rethrowLimit, type Limits } from '../../limits.ts';
import { contentOf, rawField, splitEntities, type Entity } from '../mail/mime/entity.ts';
import { decodeText } from '../text/decode.ts';
import { withStoredRtfFields } from './fields/rtf.ts';
import { FLAT_OPC } from './flat-opc.ts';
import { CONTENT_TYPES, relationshipsOf, resolveTarget, type Package } from './package.ts';
import type { Preparation } from './preparation.ts';
import { applyEdits, elementsOf, replace, type Edit } from './xml-edits.ts';

/** Prepares a Word file that lies inside another, and answers with its path. */
export type PrepareNested = (path: string, mediaType: string) => Promise<string>;

type Chunk = Pick<Insert, 'path' | 'filter'>;

const BYTE_ORDER_MARK = '\uFEFF';
const CHARSET = /<meta\s[^<>]*?charset\s*=\s*["']?\s*([\w:.-]+)[^<>]*>/i;

async function decodeHtml(bytes: Buffer, charset?: string): Promise<string> {
  const declared = charset ?? CHARSET.exec(bytes.toString('latin1'))?.[1];
  const html = await decodeText(bytes, { declared });
  // It is written anew in UTF-8. Without <html>, LibreOffice takes a fragment for plain text.
  return `<html>${html.replace(CHARSET, '').replace(/<\?xml[^<>]*>/, '')}`;
}

function leavesOf(entity: Entity): Entity[] {
  return entity.children.length > 0 ? entity.children.flatMap(leavesOf) : [entity];
}

/** The page of a web archive (RFC 2557), with its pictures written into it. */
async function unpackMht(bytes: Buffer, limits: Limits): Promise<string | undefined> {
  const leaves = leavesOf(await splitEntities(bytes, limits));
  const page = leaves.find(({ type }) => type === 'text/html');
  if (!page) return undefined;
  const pictures = new Map<string, string>();
  for (const picture of leaves.filter(({ type }) => type.startsWith('image/'))) {
    const data = `data:${picture.type};base64,${(await contentOf(picture)).toString('base64')}`;
    pictures.set(rawField(picture, 'content-location'), data);
    pictures.set(`cid:${rawField(picture, 'content-id').replace(/[<>]/g, '')}`, data);
  }
  const base = rawField(page, 'content-location').replace(/[^/]*$/, '');
  const html = await decodeHtml(await contentOf(page), page.node.charset || undefined);
  let size = html.length;
  return html.replace(/(\ssrc\s*=\s*["']?)([^"'\s>]+)/gi, (_, opening: string, address: string) => {
    const source = pictures.get(address) ?? pictures.get(base + address) ?? address;
    checkLimit(limits, 'maxUnpacked', (size += source.length));
    return opening + source;
  });
}

async function declaredType(contents: Package, name: string): Promise<string> {
  const types = elementsOf((await contents.readXml(CONTENT_TYPES)) ?? '').map(({ attributes }) => attributes);
  const path = `/${name}`.toLowerCase();
  const declaration =
    types.find(({ PartName }) => PartName?.toLowerCase() === path) ??
    types.find(({ Extension }) => Extension && path.endsWith(`.${Extension.toLowerCase()}`));
  return declaration?.ContentType ?? '';
}

async function toChunk(
  bytes: Buffer,
  type: string,
  preparation: Preparation,
  prepareNested: PrepareNested,
): Promise<Chunk | undefined> {
  const { workspace } = preparation;
  const store = async (content: Buffer | string): Promise<string> => {
    const path = workspace.newPath();
    await writeFile(path, typeof content === 'string' ? BYTE_ORDER_MARK + content : content);
    return path;
  };
  const head = bytes.toString('latin1', 0, 1024);
  if (head.startsWith('PK') || head.includes('/2006/xmlPackage')) {
    const path = await prepareNested(await store(bytes), head.startsWith('PK') ? OOXML : FLAT_OPC);
    return { path, filter: 'MS Word 2007 XML' };
  }
  if (head.startsWith('{\\rtf')) {
    const rtf = withStoredRtfFields(bytes.toString('latin1'), preparation);
    return { path: await store(Buffer.from(rtf, 'latin1')), filter: 'Rich Text Format' };
  }
  if (type === 'text/plain') return { path: await store(await decodeText(bytes)), filter: 'Text (encoded)' };
  let html: string | undefined;
  if (/rfc822|multipart/.test(type) || /^MIME-Version:/im.test(head)) html = await unpackMht(bytes, workspace.limits);
  else if (/html/.test(type) || /<(html|body|p|div)[\s>]/i.test(head)) html = await decodeHtml(bytes);
  return html === undefined ? undefined : { path: await store(html), filter: 'HTML (StarWriter)' };
}

/** A damaged chunk costs only its own text. */
function withoutDamaged(error: unknown): undefined {
  rethrowLimit(error);
  if (isSystemError(error)) throw error;
  return undefined;
}

/** `xml` is the text of the entry `name`. */
export async function withChunkMarkers(
  xml: string,
  { contents, name }: { contents: Package; name: string },
  preparation: Preparation,
  prepareNested: PrepareNested,
): Promise<string> {
  const list = relationshipsOf(name);
  const relationships = elementsOf((await contents.readXml(list)) ?? '').map(({ attributes }) => attributes);
  const edits: Edit[] = [];
  for (const element of elementsOf(xml).filter((candidate) => candidate.name === 'altChunk')) {
    const target = relationships.find(({ Id }) => Id === element.attributes.id)?.Target ?? 'without a name';
    const entry = resolveTarget(list, target);
    const bytes = await contents.read(entry);
    preparation.countChunk(bytes?.length ?? 0);
    const type = await declaredType(contents, entry);
    const chunk = bytes && (await toChunk(bytes, type, preparation, prepareNested).catch(withoutDamaged));
    const { prefix: w } = element;
    const marker = randomUUID();
    if (chunk) preparation.inserts.push({ ...chunk, marker, name: entry });
    else preparation.omit('chunks', entry);
    edits.push(replace(element, `<${w}p><${w}r><${w}t>${chunk ? marker : ''}</${w}t></${w}r></${w}p>`));
  }
  return applyEdits(xml, edits);
}
