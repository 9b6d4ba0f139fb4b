import type { Clues } from '../../../parts/workspace.ts';
import { CLUE_BYTES } from '../../text/clues.ts';
import { decodeText } from '../../text/decode.ts';
import { contentOf, rawField, withParts, type Entity } from './entity.ts';
import { encodedWordsOf } from './fields.ts';

const LANGUAGE_FIELDS = ['content-language', 'accept-language', 'x-accept-language'];
const WORDED_FIELDS = ['subject', 'from', 'to', 'cc', 'content-type', 'content-disposition'];
const MOST_PARTS = 8;

async function openingOf(entity: Entity): Promise<Buffer> {
  const raw = Buffer.concat(entity.chunks).subarray(0, 3 * CLUE_BYTES);
  const bytes = (await contentOf({ ...entity, chunks: [raw] })).subarray(0, CLUE_BYTES);
  const declared = entity.node.charset;
  return declared && !/ascii|utf-?8/i.test(declared) ? Buffer.from(await decodeText(bytes, { declared })) : bytes;
}

/** What a mail says of its language, and samples of its text. */
export async function cluesOfMime(root: Entity): Promise<Clues> {
  const entities = withParts(root).slice(0, MOST_PARTS);
  const fields = entities.flatMap((entity) => WORDED_FIELDS.map((name) => rawField(entity, name)));
  const bodies = entities.filter(({ type }) => type.startsWith('text/'));
  return {
    locales: LANGUAGE_FIELDS.flatMap((name) => /^[\w-]+/.exec(rawField(root, name)) ?? []),
    charsets: entities.flatMap(({ node }) => node.charset || []),
    texts: [
      ...fields.map((field) => Buffer.from(field, 'latin1')),
      Buffer.from(await encodedWordsOf(fields)),
      ...(await Promise.all(bodies.map(openingOf))),
    ],
  };
}
