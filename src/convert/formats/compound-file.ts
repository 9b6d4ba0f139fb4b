// Looks for circles in a compound file ([MS-CFB], sections 2.2 to 2.6): in a chain of sectors, or in the directory.
// The library that reads these files would follow one until memory ends. Other damage is left to it.
import { damaged, readWithOwnReader } from '../damage.ts';

const SIGNATURE = 'd0cf11e0a1b11ae1';
const HEADER = { sectorShift: 30, firstDirectorySector: 48, firstIndexSector: 68, fatSectors: 76, bytes: 512 };
const ENTRY = { type: 66, left: 68, right: 72, child: 76, firstSector: 116, size: 120, bytes: 128 };
const UNUSED = 0;
// A smaller stream lies in the root's stream, and its size bounds the reading of it.
const LARGE_STREAM = 4096;

/** A negative number marks an end, and so does the end of the file. */
function numberAt(bytes: Buffer | undefined, at: number): number {
  return bytes && at + 4 <= bytes.length ? bytes.readInt32LE(at) : -1;
}

function numbersIn(bytes: Buffer): number[] {
  return Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => numberAt(bytes, 4 * index));
}

class Sectors {
  readonly #size: number;
  /** The sectors of the allocation table, which says for each sector which one follows. */
  readonly #table: number[];

  constructor(private readonly file: Buffer) {
    this.#size = file.readUInt16LE(HEADER.sectorShift) === 12 ? 4096 : 512;
    this.#table = numbersIn(file.subarray(HEADER.fatSectors, HEADER.bytes)).filter((sector) => sector >= 0);
    const nextIndex = (sector: number): number => numberAt(this.bytesOf(sector), this.#size - 4);
    for (const sector of this.#follow(numberAt(file, HEADER.firstIndexSector), nextIndex).sectors) {
      this.#table.push(...numbersIn(this.bytesOf(sector).subarray(0, -4)));
    }
  }

  bytesOf(sector: number): Buffer {
    return sector < 0 ? Buffer.alloc(0) : this.file.subarray((sector + 1) * this.#size, (sector + 2) * this.#size);
  }

  chainFrom(first: number): number[] {
    const { sectors, isCircle } = this.#follow(first, (sector) => {
      const tableSector = this.#table[Math.floor((4 * sector) / this.#size)] ?? -1;
      return numberAt(this.bytesOf(tableSector), (4 * sector) % this.#size);
    });
    if (isCircle) throw damaged('its sectors are listed in a circle');
    return sectors;
  }

  #follow(first: number, next: (sector: number) => number): { sectors: number[]; isCircle: boolean } {
    const seen = new Set<number>();
    let sector = first;
    for (; sector >= 0 && !seen.has(sector); sector = next(sector)) seen.add(sector);
    return { sectors: [...seen], isCircle: sector >= 0 };
  }
}

/** In a tree, one link at most leads to an entry, and the way up from any entry ends. */
function checkTree(entries: Buffer[]): void {
  const linksOf = (entry: Buffer | undefined, places: number[]): number[] =>
    // Careless writers put 0, which is the root, for "none".
    places.map((at) => numberAt(entry, at)).filter((index) => index > 0);
  const fail = (): never => {
    throw damaged('its directory leads in a circle');
  };
  if (linksOf(entries[0], [ENTRY.left, ENTRY.right]).length > 0) fail();
  const above = new Map<number, number>();
  const linked = new Set([...entries.keys()].filter((index) => entries[index]?.[ENTRY.type] !== UNUSED));
  for (const index of linked) {
    for (const below of linksOf(entries[index], [ENTRY.left, ENTRY.right, ENTRY.child])) {
      if (above.has(below)) fail();
      above.set(below, index);
      linked.add(below);
    }
  }
  const reached = new Set([...linked].filter((index) => !above.has(index)));
  for (const index of reached) {
    for (const below of linksOf(entries[index], [ENTRY.left, ENTRY.right, ENTRY.child])) reached.add(below);
  }
  if (reached.size < linked.size) fail();
}

/** Does nothing for a file of another kind. */
export function checkCompoundFile(file: Buffer): void {
  if (file.toString('hex', 0, SIGNATURE.length / 2) !== SIGNATURE) return;
  const sectors = readWithOwnReader(() => new Sectors(file));
  const chain = sectors.chainFrom(numberAt(file, HEADER.firstDirectorySector));
  const directory = Buffer.concat(chain.map((sector) => sectors.bytesOf(sector)));
  const entries = Array.from({ length: Math.floor(directory.length / ENTRY.bytes) }, (_, index) =>
    directory.subarray(index * ENTRY.bytes, (index + 1) * ENTRY.bytes),
  );
  checkTree(entries);
  const large = entries.filter((entry) => numberAt(entry, ENTRY.size) >= LARGE_STREAM);
  for (const first of new Set(large.map((entry) => numberAt(entry, ENTRY.firstSector)))) sectors.chainFrom(first);
}
