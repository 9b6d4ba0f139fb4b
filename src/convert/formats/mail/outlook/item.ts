import type { Clues } from '../../../parts/workspace.ts';
import { decodeText } from '../../text/decode.ts';

/** The MAPI property types that are read differently from plain bytes. */
export const TYPE = { ansi: 0x1e, unicode: 0x1f, time: 0x40, object: 0x0d, binary: 0x102 };

/** From here on, a file numbers its properties itself, and has a table of their public numbers. */
export const FIRST_NAMED = 0x8000;

/** By public number, as listed in [MS-OXPROPS]. */
export type Properties = Map<number, { type: number; data: Buffer }>;

export interface ItemAttachment {
  properties: Properties;
  /** An attached Outlook item or OLE object, as a file of its own. */
  object?: { kind: 'msg' | 'tnef' | 'ole'; content: Buffer };
}

/** A mail, appointment or contact as Outlook stores it, in a .msg file and in winmail.dat alike. */
export interface Item {
  properties: Properties;
  recipients: Properties[];
  attachments: ItemAttachment[];
}

// From 1601, where Windows counts from, to 1970.
export const EPOCH_MS = 11_644_473_600_000;
// Outlook writes the year 4501 for "none".
const NO_DATE_MS = Date.UTC(4500, 0);

export function numberOf(properties: Properties, id: number): number | undefined {
  const data = properties.get(id)?.data;
  return data && data.length >= 4 ? data.readUInt32LE() : undefined;
}

export function dateOf(properties: Properties, id: number): Date | undefined {
  const value = properties.get(id);
  if (value?.type !== TYPE.time) return undefined;
  const time = Number(value.data.readBigUInt64LE() / 10_000n) - EPOCH_MS;
  return time > -EPOCH_MS && time < NO_DATE_MS ? new Date(time) : undefined;
}

/** The first of the properties `ids` that holds any text. */
export type ReadText = (properties: Properties, ...ids: number[]) => Promise<string>;

/** `charset` is for the strings that are not Unicode. */
export function textReader(charset: string | undefined, clues: () => Clues): ReadText {
  return async (properties, ...ids) => {
    for (const { type, data } of ids.flatMap((id) => properties.get(id) ?? [])) {
      if (type === TYPE.time) continue;
      const ansi = data.subarray(0, data.findLastIndex(Boolean) + 1);
      const text =
        type === TYPE.unicode ? data.toString('utf16le') : await decodeText(ansi, { declared: charset, clues });
      const clean = text.replaceAll('\0', '');
      if (clean.trim()) return clean;
    }
    return '';
  };
}
