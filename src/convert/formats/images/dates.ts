// Reads when a picture was taken and last changed from its EXIF data (CIPA DC-008), which has the layout of a TIFF
// file. Dates in XMP and in PNG's text chunks are left out.
import { closeSync, openSync, readSync } from 'node:fs';
import type { Metadata } from '../../pdf/metadata/metadata.ts';

const TAG = { changed: 0x132, exif: 0x8769, taken: 0x9003, changedZone: 0x9010, takenZone: 0x9011 };
// Cameras write their data ahead of the pixels.
const HEAD_BYTES = 128 * 1024;
const ENTRY_BYTES = 12;
/** At the start of a TIFF, or behind its label in a JPEG, HEIC or PNG. */
const EXIF_START = /(?<=^|Exif\0\0|eXIf)(II\*\0|MM\0\*)/;
const DATE = /^([1-9]\d{3}):(\d\d):(\d\d) (\d\d:\d\d:\d\d)/;

/** Gives a function that reads a stretch of the file, or as much of it as there is. */
function readerOf(file: number): (at: number, length: number) => Buffer {
  return (at, length) => {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, at));
  };
}

function datesIn(read: ReturnType<typeof readerOf>): Pick<Metadata, 'created' | 'modified'> {
  const found = EXIF_START.exec(read(0, HEAD_BYTES).toString('latin1'));
  if (!found) return {};
  const numberIn = (bytes: Buffer, at: number, size: number): number => {
    if (at + size > bytes.length) return 0;
    return found[0].startsWith('II') ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  };
  // Each value that matters here is too long for its entry, which says where it is.
  const places = new Map<number, number>();
  const readDirectory = (offset: number | undefined): void => {
    if (!offset) return;
    const count = numberIn(read(found.index + offset, 2), 0, 2);
    const entries = read(found.index + offset + 2, count * ENTRY_BYTES);
    for (let at = 0; at < entries.length; at += ENTRY_BYTES) {
      places.set(numberIn(entries, at, 2), numberIn(entries, at + 8, 4));
    }
  };
  readDirectory(numberIn(read(found.index, 8), 4, 4));
  readDirectory(places.get(TAG.exif));
  const textOf = (tag: number): string => {
    const place = places.get(tag);
    return place ? read(found.index + place, 20).toString('latin1') : '';
  };
  const dateOf = (tag: number, zoneTag: number): string | undefined => {
    const [, year, month, day, time] = DATE.exec(textOf(tag)) ?? [];
    return year && `${year}-${month}-${day}T${time}${/^[+-]\d\d:\d\d/.exec(textOf(zoneTag))?.[0] ?? 'Z'}`;
  };
  const modified = dateOf(TAG.changed, TAG.changedZone);
  return { created: dateOf(TAG.taken, TAG.takenZone) ?? modified, modified };
}

/** A time without a zone is taken as UTC. */
export function pictureDates(path: string): Pick<Metadata, 'created' | 'modified'> {
  const file = openSync(path, 'r');
  try {
    return datesIn(readerOf(file));
  } finally {
    closeSync(file);
  }
}
