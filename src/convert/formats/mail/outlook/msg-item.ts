import { damaged } from '../../../damage.ts';
import { FIRST_NAMED, type Item, type ItemAttachment, type Properties } from './item.ts';
import { readStorage, writeStorage, type Storage } from './storage.ts';

// The names and sizes of [MS-OXMSG].
const FIXED_VALUES = '__properties_version1.0';
const NAME_TABLE = '__nameid_version1.0';
const NAME_ENTRIES = '__substg1.0_00030102';
const OBJECT = '__substg1.0_3701000D';
const HEADER_BYTES = { file: 32, attachedItem: 24, other: 8 };
const FIXED_TYPES = new Set([0x02, 0x03, 0x0b, 0x40]);

function publicNumbers(root: Storage): Map<number, number> {
  const entries = root.storages.get(NAME_TABLE)?.streams.get(NAME_ENTRIES) ?? Buffer.alloc(0);
  const numbers = new Map<number, number>();
  for (let at = 0; at + 8 <= entries.length; at += 8) {
    const hasNumber = (entries.readUInt16LE(at + 4) & 1) === 0;
    const number = entries.readUInt32LE(at);
    if (hasNumber && number >= FIRST_NAMED) numbers.set(FIRST_NAMED + entries.readUInt16LE(at + 6), number);
  }
  return numbers;
}

function propertiesOf({ streams }: Storage, headerBytes: number, named = new Map<number, number>()): Properties {
  const properties: Properties = new Map();
  const set = (id: number, type: number, data: Buffer): void => {
    const number = id < FIRST_NAMED ? id : named.get(id);
    if (number !== undefined) properties.set(number, { type, data });
  };
  const fixed = streams.get(FIXED_VALUES) ?? Buffer.alloc(0);
  for (let at = headerBytes; at + 16 <= fixed.length; at += 16) {
    const type = fixed.readUInt16LE(at);
    if (FIXED_TYPES.has(type)) set(fixed.readUInt16LE(at + 2), type, fixed.subarray(at + 8, at + 16));
  }
  for (const [name, data] of streams) {
    const [, id, type] = /^__substg1\.0_([\da-f]{4})([\da-f]{4})$/i.exec(name) ?? [];
    if (id && type) set(parseInt(id, 16), parseInt(type, 16), data);
  }
  return properties;
}

function numbered({ storages }: Storage, prefix: string): Storage[] {
  return [...storages]
    .filter(([name]) => name.startsWith(prefix))
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([, storage]) => storage);
}

/** An attached item shares the name table of the file, and has a shorter header. */
function objectOf(object: Storage, root: Storage): ItemAttachment['object'] {
  const fixed = object.streams.get(FIXED_VALUES);
  if (!fixed) return { kind: 'ole', content: writeStorage(object) };
  const { file, attachedItem } = HEADER_BYTES;
  const widened = [fixed.subarray(0, attachedItem), Buffer.alloc(file - attachedItem), fixed.subarray(attachedItem)];
  object.streams.set(FIXED_VALUES, Buffer.concat(widened));
  const names = root.storages.get(NAME_TABLE);
  if (names) object.storages.set(NAME_TABLE, names);
  return { kind: 'msg', content: writeStorage(object) };
}

export function readMsg(bytes: Buffer): Item {
  const root = readStorage(bytes);
  if (!root.streams.has(FIXED_VALUES)) throw damaged('it holds no Outlook item');
  return {
    properties: propertiesOf(root, HEADER_BYTES.file, publicNumbers(root)),
    recipients: numbered(root, '__recip_').map((storage) => propertiesOf(storage, HEADER_BYTES.other)),
    attachments: numbered(root, '__attach_').map((storage) => {
      const object = storage.storages.get(OBJECT);
      return { properties: propertiesOf(storage, HEADER_BYTES.other), object: object && objectOf(object, root) };
    }),
  };
}
