import { damaged } from '../../../damage.ts';
import { CODE_PAGE } from './charsets.ts';
import { EPOCH_MS, FIRST_NAMED, TYPE, type Item, type ItemAttachment, type Properties } from './item.ts';

// The numbers of [MS-OXTNEF].
const SIGNATURE = '789f3e22';
const ATTRIBUTE = {
  from: 0x8000,
  dateSent: 0x8005,
  newAttachment: 0x9002,
  itemProperties: 0x9003,
  recipients: 0x9004,
  attachmentProperties: 0x9005,
};
/** The attributes that are older forms of a property. */
const PROPERTY_BY_ATTRIBUTE: Record<number, [id: number, type: number]> = {
  0x8004: [0x0037, TYPE.ansi],
  0x8008: [0x001a, TYPE.ansi],
  0x800c: [0x1000, TYPE.ansi],
  0x800f: [0x3701, TYPE.binary],
  0x8010: [0x3704, TYPE.ansi],
  0x9007: [CODE_PAGE.message, TYPE.binary],
};
const ATTACHMENT_LEVEL = 2;
const MULTIPLE = 0x1000;
const GUID_BYTES = 16;
const VARIABLE_TYPES = [TYPE.ansi, TYPE.unicode, TYPE.object, TYPE.binary];
const WIDE_TYPES: Record<number, number> = { 0x05: 8, 0x06: 8, 0x07: 8, 0x14: 8, 0x40: 8, 0x48: GUID_BYTES };
// Level, id, length and checksum. Fewer bytes at the end are a line end that some gateways add.
const EMPTY_ATTRIBUTE_BYTES = 11;

class Cursor {
  #rest: Buffer;

  constructor(bytes: Buffer) {
    this.#rest = bytes;
  }

  get left(): number {
    return this.#rest.length;
  }

  take(length: number, alignment = 1): Buffer {
    if (length > this.left) throw damaged('the winmail.dat is cut off');
    const taken = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(Math.ceil(length / alignment) * alignment);
    return taken;
  }

  number(bytes = 4): number {
    return this.take(bytes).readUIntLE(0, bytes);
  }
}

/** Zero for a property that is named by a string or by a small number; none of those is read. */
function publicNumber(cursor: Cursor): number {
  cursor.take(GUID_BYTES);
  const [kind, number] = [cursor.number(), cursor.number()];
  if (kind === 0) return number >= FIRST_NAMED ? number : 0;
  cursor.take(number, 4);
  return 0;
}

function readProperties(cursor: Cursor, properties: Properties): Properties {
  for (let count = cursor.number(); count > 0; count--) {
    const [flaggedType, id] = [cursor.number(2), cursor.number(2)];
    const number = id < FIRST_NAMED ? id : publicNumber(cursor);
    const type = flaggedType & ~MULTIPLE;
    const isVariable = VARIABLE_TYPES.includes(type);
    for (let values = isVariable || flaggedType & MULTIPLE ? cursor.number() : 1; values > 0; values--) {
      properties.set(number, { type, data: cursor.take(isVariable ? cursor.number() : (WIDE_TYPES[type] ?? 4), 4) });
    }
  }
  return properties;
}

function olderProperties(attribute: number, data: Buffer): Properties {
  const properties: Properties = new Map();
  const [id, type] = PROPERTY_BY_ATTRIBUTE[attribute] ?? [];
  if (id && type) properties.set(id, { type, data });
  if (attribute === ATTRIBUTE.from && data.length > 8) {
    const addressAt = 8 + data.readUInt16LE(4);
    properties.set(0x0c1a, { type: TYPE.ansi, data: data.subarray(8, addressAt) });
    properties.set(0x0c1f, { type: TYPE.ansi, data: data.subarray(data.indexOf(':', addressAt) + 1 || addressAt) });
  }
  if (attribute === ATTRIBUTE.dateSent && data.length >= 12) {
    const [year = 0, month = 1, ...rest] = [0, 2, 4, 6, 8, 10].map((at) => data.readUInt16LE(at));
    const time = Buffer.alloc(8);
    time.writeBigUInt64LE(BigInt.asUintN(64, BigInt(Date.UTC(year, month - 1, ...rest) + EPOCH_MS) * 10_000n));
    properties.set(0x0039, { type: TYPE.time, data: time });
  }
  return properties;
}

export function isTnef(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.subarray(0, 4)).toString('hex') === SIGNATURE;
}

function toAttachment(properties: Properties): ItemAttachment {
  const value = properties.get(0x3701);
  if (value?.type !== TYPE.object) return { properties };
  const content = value.data.subarray(GUID_BYTES);
  return { properties, object: { kind: isTnef(content) ? 'tnef' : 'ole', content } };
}

export function readTnef(bytes: Buffer): Item {
  if (!isTnef(bytes)) throw damaged('it is not a winmail.dat');
  const cursor = new Cursor(bytes.subarray(6));
  const properties: Properties = new Map();
  const recipients: Properties[] = [];
  const attachments: Properties[] = [];
  while (cursor.left >= EMPTY_ATTRIBUTE_BYTES) {
    const [level, attribute] = [cursor.number(1), cursor.number() & 0xffff];
    const data = cursor.take(cursor.number());
    cursor.take(2);
    if (attribute === ATTRIBUTE.newAttachment) attachments.push(new Map());
    const target = (level === ATTACHMENT_LEVEL && attachments.at(-1)) || properties;
    const inner = new Cursor(data);
    if (attribute === ATTRIBUTE.itemProperties || attribute === ATTRIBUTE.attachmentProperties) {
      readProperties(inner, target);
    } else if (attribute === ATTRIBUTE.recipients) {
      for (let count = inner.number(); count > 0; count--) recipients.push(readProperties(inner, new Map()));
    }
    for (const [id, value] of olderProperties(attribute, data)) if (!target.has(id)) target.set(id, value);
  }
  return { properties, recipients, attachments: attachments.map(toAttachment) };
}
