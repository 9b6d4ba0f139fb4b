import CFB from 'cfb';

/** By property tag: the number, then the type, such as `0x0037001f` for a Unicode subject. */
export type Tags = Record<number, string | number | Date | Buffer>;

export interface OutlookItem {
  tags: Tags;
  recipients?: Tags[];
  attachments?: { tags: Tags; item?: OutlookItem; ole?: Record<string, Buffer> }[];
}

function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer);
}

function bytesOf(value: Tags[number]): Buffer {
  if (typeof value === 'number') return words(value);
  if (typeof value === 'string') return Buffer.from(value, 'utf16le');
  if (Buffer.isBuffer(value)) return value;
  return Buffer.from(BigUint64Array.of(BigInt(value.getTime() + 11_644_473_600_000) * 10_000n).buffer);
}

const isFixed = (tag: number) => [0x03, 0x40].includes(tag & 0xffff);
const entries = (tags: Tags) => Object.entries(tags).map(([tag, value]) => [Number(tag), bytesOf(value)] as const);
const hex = (value: number) => value.toString(16).toUpperCase().padStart(8, '0');

/** An RTF body as the property holds it, uncompressed. */
export function rtfBody(rtf: string): Tags {
  return { 0x10090102: Buffer.concat([words(rtf.length + 12, rtf.length, 0x414c454d, 0), Buffer.from(rtf, 'latin1')]) };
}

/** Property numbers from 0x8000 are public ones, and go into the name table. */
export function msg(root: OutlookItem): Buffer {
  const file = CFB.utils.cfb_new();
  const names: Buffer[] = [];
  const addTags = (path: string, tags: Tags, headerBytes: number) => {
    const fixed: Buffer[] = [Buffer.alloc(headerBytes)];
    for (const [publicTag, data] of entries(tags)) {
      const isNamed = publicTag >= 0x80000000;
      const tag = isNamed ? 0x80000000 + (names.length << 16) + (publicTag & 0xffff) : publicTag;
      if (isNamed) names.push(words(publicTag >>> 16, (names.length << 16) + 6));
      if (isFixed(tag)) fixed.push(Buffer.concat([words(tag, 6), data], 16));
      else CFB.utils.cfb_add(file, `${path}/__substg1.0_${hex(tag)}`, data);
    }
    CFB.utils.cfb_add(file, `${path}/__properties_version1.0`, Buffer.concat(fixed));
  };
  const addItem = (path: string, { tags, recipients = [], attachments = [] }: OutlookItem) => {
    addTags(path, tags, path ? 24 : 32);
    recipients.forEach((recipient, at) => addTags(`${path}/__recip_version1.0_#${hex(at)}`, recipient, 8));
    attachments.forEach(({ tags: own, item, ole = {} }, at) => {
      const folder = `${path}/__attach_version1.0_#${hex(at)}`;
      addTags(folder, own, 8);
      if (item) addItem(`${folder}/__substg1.0_3701000D`, item);
      for (const [name, data] of Object.entries(ole))
        CFB.utils.cfb_add(file, `${folder}/__substg1.0_3701000D/${name}`, data);
    });
  };
  addItem('', root);
  CFB.utils.cfb_add(file, '/__nameid_version1.0/__substg1.0_00030102', Buffer.concat(names));
  return CFB.write(file, { type: 'buffer' }) as Buffer;
}

export function winmail({ tags, attachments = [] }: OutlookItem): Buffer {
  const attribute = (level: number, id: number, data: Buffer) => {
    const sum = data.reduce((total, byte) => total + byte, 0);
    return Buffer.concat([Buffer.of(level), words(id, data.length), data, words(sum).subarray(0, 2)]);
  };
  const list = (listed: Tags) =>
    Buffer.concat([
      words(entries(listed).length),
      ...entries(listed).flatMap(([tag, data]) =>
        isFixed(tag) ? [words(tag), data] : [words(tag, 1, data.length), data, Buffer.alloc(-data.length & 3)],
      ),
    ]);
  return Buffer.concat([
    Buffer.from('789f3e220100', 'hex'),
    attribute(1, 0x69003, list(tags)),
    ...attachments.flatMap(({ tags: own, item }) => [
      attribute(2, 0x69002, Buffer.alloc(14)),
      attribute(
        2,
        0x69005,
        list(item ? { ...own, 0x3701000d: Buffer.concat([Buffer.alloc(16), winmail(item)]) } : own),
      ),
    ]),
  ]);
}
