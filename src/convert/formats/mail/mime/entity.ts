import { buffer } from 'node:stream/consumers';
import { Splitter, type SplitterChunk } from '@zone-eu/mailsplit';
import { damaged, readWithLibrary } from '../../../damage.ts';
import { checkLimit, type Limits } from '../../../limits.ts';
import type { Clues } from '../../../parts/workspace.ts';
import { isFlawed, mendMail, mendParts } from './mend.ts';

type Node = Extract<SplitterChunk, { type: 'node' }>;

/** A MIME part with the parts in it. An attached mail is left whole. */
export interface Entity {
  node: Node;
  /** In lower case, without parameters. */
  type: string;
  /** Still in its transfer encoding. Of a multipart: the boundaries and what stands outside them. */
  chunks: Buffer[];
  children: Entity[];
  /** For text in it that names no code page. */
  clues?: (() => Clues) | undefined;
}

// The splitter's default of 1000 is below what DOCGATE_MAX_PARTS may allow; this one only bounds memory.
const MAX_ENTITIES = 100_000;
// What the bodies of an ordinary mail take (signed, mixed, related, alternative). Only the rest counts against limits.
const ORDINARY = { levels: 5, leaves: 5 };

function levelOf({ parentNode }: Node): number {
  return parentNode ? 1 + levelOf(parentNode) : 0;
}

/** A header field's value, unfolded, with one character for each byte. Empty if there is none. */
export function rawField({ node }: Pick<Entity, 'node'>, name: string): string {
  return rawFields({ node }, name)[0] ?? '';
}

export function rawFields({ node }: Pick<Entity, 'node'>, name: string): string[] {
  return (node.headers ? node.headers.getList() : [])
    .filter(({ key }) => key === name)
    .map(({ line }) => valueOf(line));
}

/** What follows the colon in a header field, unfolded. */
export function valueOf(line: string): string {
  const value = line.slice(line.indexOf(':') + 1).replace(/\r?\n[ \t]?/g, ' ');
  return value.replace(/^[ \t]+/, '').replace(/(?<![ \t])[ \t]+$/, '');
}

function typeOf(node: Node): string {
  const inDigest = node.parentNode && node.parentNode.multipart === 'digest';
  if (inDigest && !rawField({ node }, 'content-type')) return 'message/rfc822';
  return /^[\w.+-]+\/[\w.+-]+/.exec(node.contentType || '')?.[0] ?? 'text/plain';
}

/** The entity, followed by all that are in it. */
export function withParts(entity: Entity): Entity[] {
  return [entity, ...entity.children.flatMap(withParts)];
}

function hasFlawedHeader({ node }: Entity): boolean {
  return !node.root && isFlawed((node.headers ? node.headers.getList() : []).map(({ line }) => line));
}

export async function splitEntities(bytes: Buffer, limits?: Limits, clues?: () => Clues): Promise<Entity> {
  const mail = mendMail(bytes);
  const root = await readWithLibrary(() => split(mail, limits, clues));
  return withParts(root).some(hasFlawedHeader) ? readWithLibrary(() => split(mendParts(mail), limits, clues)) : root;
}

async function split(bytes: Buffer, limits: Limits | undefined, clues: Entity['clues']): Promise<Entity> {
  const splitter = new Splitter({ ignoreEmbedded: true, maxChildNodes: MAX_ENTITIES });
  splitter.end(bytes);
  const entities = new Map<Node | false, Entity>();
  let leaves = 0;
  for await (const chunk of splitter as AsyncIterable<SplitterChunk>) {
    if (chunk.type === 'node') {
      if (limits) checkLimit(limits, 'maxDepth', levelOf(chunk) - ORDINARY.levels);
      if (limits && !chunk.multipart) checkLimit(limits, 'maxParts', ++leaves - ORDINARY.leaves);
      const entity = { node: chunk, type: typeOf(chunk), chunks: [], children: [], clues };
      entities.get(chunk.parentNode)?.children.push(entity);
      entities.set(chunk, entity);
    } else if (chunk.type === 'body' || chunk.node.multipart) {
      entities.get(chunk.node)?.chunks.push(chunk.value);
    }
  }
  const [root] = entities.values();
  if (!root) throw damaged('the mail has no header');
  return root;
}

/** Three times as fast as the library. Gives nothing for base64 with stray characters or with padding inside it. */
function fromCleanBase64(raw: Buffer): Buffer | undefined {
  // Node would read these two as the digits of base64url.
  if (raw.includes('-') || raw.includes('_')) return undefined;
  const digits = raw.toString('latin1').replaceAll(raw.includes('\r') ? '\r\n' : '\n', '');
  const content = Buffer.from(digits, 'base64');
  return content.length === Buffer.byteLength(digits, 'base64') && digits.length % 4 === 0 ? content : undefined;
}

/** The bytes with base64 or quoted-printable undone. */
export async function contentOf({ node, chunks }: Entity): Promise<Buffer> {
  const raw = Buffer.concat(chunks);
  const clean = node.encoding === 'base64' ? fromCleanBase64(raw) : undefined;
  if (clean) return clean;
  return node.encoding === 'base64' || node.encoding === 'quoted-printable' ? buffer(node.getDecoder().end(raw)) : raw;
}
