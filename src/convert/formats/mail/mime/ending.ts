import type { Limits } from '../../../limits.ts';
import { splitEntities, type Entity } from './entity.ts';

// Holds the last two lines of base64, which has 76 characters to a line.
const TAIL_BYTES = 4096;

function lastLeaf(entity: Entity): Entity {
  const last = entity.children.at(-1);
  return last ? lastLeaf(last) : entity;
}

/** Whole base64 ends in padding, or in a short line with a line end, or before a blank line or a boundary. */
function endsInsideBase64(bytes: Buffer, isMultipart: boolean): boolean {
  const lines = bytes
    .subarray(-TAIL_BYTES)
    .toString('latin1')
    .split(/\r?\n|\r/);
  const hasLineEnd = lines.at(-1) === '';
  const [last = '', previous = ''] = lines.reverse().slice(hasLineEnd ? 1 : 0);
  if (!/^[A-Za-z\d+/]+$/.test(last)) return false;
  if (!hasLineEnd) return isMultipart || (lines.length > 1 && last.length % 4 !== 0);
  return isMultipart && last.length === previous.length;
}

/** Whether all of a mail arrived. `unclosed` lacks its last boundary, and shows no other sign of a cut. */
export async function endingOf(root: Entity, bytes: Buffer, limits: Limits): Promise<'whole' | 'unclosed' | 'cut'> {
  const boundary = root.node.multipart && root.node._boundary;
  if (boundary && bytes.includes(Buffer.concat([Buffer.from('--'), boundary, Buffer.from('--')]))) return 'whole';
  let leaf = lastLeaf(root);
  if (leaf.type === 'message/rfc822' && leaf.node.encoding !== 'base64' && leaf.chunks.length > 0) {
    leaf = lastLeaf(await splitEntities(Buffer.concat(leaf.chunks), limits));
  }
  if (leaf.node.encoding === 'base64' && endsInsideBase64(bytes, Boolean(boundary))) return 'cut';
  return boundary ? 'unclosed' : 'whole';
}
