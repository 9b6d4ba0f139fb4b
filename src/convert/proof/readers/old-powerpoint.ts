// The text of the slides of PowerPoint 97 to 2003 ([MS-PPT], 2.1.2 and 2.9). It leaves out masters, footers and fields,
// so only missing and changed words are found.
import { readFile } from 'node:fs/promises';
import cfb from 'cfb';
import { UNKNOWN_TEXT, type AddPassage, type Source } from '../stored.ts';

const TYPE = { slidePersist: 1011, slideShowInfo: 1017, textChars: 4000, textBytes: 4008, slideList: 4080 };
const HEADER = 8;
const CONTAINER = 0xf;
const CURRENT_USER = { token: 12, lastEdit: 16 };
const NOT_ENCRYPTED = 0xe391c05f;
const EDIT = { previous: 8, directory: 12, document: 16 };
const SHOW_FLAGS = 10;
const HIDDEN = 4;

interface PptRecord {
  type: number;
  instance: number;
  isContainer: boolean;
  body: Buffer;
}

function recordAt(bytes: Buffer, at: number): PptRecord {
  const kind = bytes.readUInt16LE(at);
  const body = bytes.subarray(at + HEADER, at + HEADER + bytes.readUInt32LE(at + 4));
  return { type: bytes.readUInt16LE(at + 2), instance: kind >> 4, isContainer: (kind & 0xf) === CONTAINER, body };
}

function* recordsIn({ body }: PptRecord): Generator<PptRecord> {
  for (let at = 0; at + HEADER <= body.length;) {
    const record = recordAt(body, at);
    yield record;
    if (record.isContainer) yield* recordsIn(record);
    at += HEADER + record.body.length;
  }
}

/** A file keeps former versions of its slides. Each edit lists where the objects lie that it wrote. */
function livePositions(bytes: Buffer, lastEdit: number): Map<number, number> {
  const positions = new Map<number, number>();
  const edits = new Set([lastEdit]);
  for (const at of edits) {
    const edit = recordAt(bytes, at).body;
    const directory = recordAt(bytes, edit.readUInt32LE(EDIT.directory)).body;
    for (let entry = 0; entry < directory.length;) {
      const run = directory.readUInt32LE(entry);
      const [firstId, count] = [run & 0xfffff, run >>> 20];
      entry += 4;
      for (let id = firstId; id < firstId + count; id++, entry += 4) {
        if (!positions.has(id)) positions.set(id, directory.readUInt32LE(entry));
      }
    }
    if (edit.readUInt32LE(EDIT.previous) > 0) edits.add(edit.readUInt32LE(EDIT.previous));
  }
  return positions;
}

function addText({ type, body }: PptRecord, add: AddPassage): void {
  if (type !== TYPE.textChars && type !== TYPE.textBytes) return;
  for (const text of body.toString(type === TYPE.textChars ? 'utf16le' : 'latin1').split('\r')) add({ text });
}

export async function read({ path }: Source, add: AddPassage): Promise<void> {
  add(UNKNOWN_TEXT);
  const file = cfb.read(await readFile(path), { type: 'buffer' });
  const stream = (name: string): Buffer => Buffer.from(cfb.find(file, `/${name}`)?.content ?? []);
  const [user, bytes] = [stream('Current User'), stream('PowerPoint Document')];
  if (user.readUInt32LE(CURRENT_USER.token) !== NOT_ENCRYPTED) return;
  const lastEdit = user.readUInt32LE(CURRENT_USER.lastEdit);
  const positions = livePositions(bytes, lastEdit);
  const objectOf = (id: number): PptRecord => recordAt(bytes, positions.get(id) ?? -1);
  const document = objectOf(recordAt(bytes, lastEdit).body.readUInt32LE(EDIT.document));
  const slideList = [...recordsIn(document)].find(({ type, instance }) => type === TYPE.slideList && instance === 0);
  let hidden = false;
  // The list names each slide, and follows that with the slide's title and outline.
  for (const record of slideList ? recordsIn(slideList) : []) {
    const records =
      record.type === TYPE.slidePersist ? [...recordsIn(objectOf(record.body.readUInt32LE(0)))] : [record];
    if (record.type === TYPE.slidePersist) {
      hidden = records.some(({ type, body }) => type === TYPE.slideShowInfo && body.readUInt16LE(SHOW_FLAGS) & HIDDEN);
    }
    if (!hidden) for (const one of records) addText(one, add);
  }
}
