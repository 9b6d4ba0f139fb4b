// Turns each formula of an XLSB worksheet into a plain cell with its stored value ([MS-XLSB] 2.1.4 and 2.4).
// A formula's record starts as the plain one does, so it is renamed and cut short.

const CELL_HEAD = 8;
const SHEET = 156;
// The cells of a protected sheet could not be wrapped, or given their locale.
const SHEET_PROTECTION = 535;
const SHARED_AND_ARRAY_FORMULAS = [426, 427];

/** For each formula record, the plain record and the size of the value. */
const PLAIN: Record<number, [type: number, size: (data: Buffer) => number]> = {
  8: [6, (data): number => 4 + 2 * data.readUInt32LE(CELL_HEAD)],
  9: [5, (): number => 8],
  10: [4, (): number => 1],
  11: [3, (): number => 1],
};

/** Types and sizes take seven bits a byte, the lowest first. */
function readNumber(bytes: Buffer, start: number): { value: number; end: number } {
  let value = 0;
  let end = start;
  for (let more = true; more && end < start + 4; end++) {
    const byte = bytes[end] ?? 0;
    value |= (byte & 0x7f) << (7 * (end - start));
    more = byte >= 0x80;
  }
  return { value, end };
}

function numberBytes(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...numberBytes(value >> 7)];
}

function* recordsOf(bytes: Buffer): Generator<{ type: number; data: Buffer; whole: Buffer }> {
  for (let start = 0; start < bytes.length;) {
    const type = readNumber(bytes, start);
    const size = readNumber(bytes, type.end);
    const end = size.end + size.value;
    yield { type: type.value, data: bytes.subarray(size.end, end), whole: bytes.subarray(start, end) };
    start = end;
  }
}

export function freezeBinaryWorksheet(bytes: Buffer): Buffer {
  const frozen = Buffer.alloc(bytes.length);
  let written = 0;
  for (const { type, data, whole } of recordsOf(bytes)) {
    const plain = PLAIN[type];
    if (plain && data.length >= CELL_HEAD + 4) {
      const [plainType, sizeOfValue] = plain;
      const cell = data.subarray(0, CELL_HEAD + sizeOfValue(data));
      written += Buffer.from([plainType, ...numberBytes(cell.length)]).copy(frozen, written);
      written += cell.copy(frozen, written);
    } else if (!SHARED_AND_ARRAY_FORMULAS.includes(type) && type !== SHEET_PROTECTION) {
      written += whole.copy(frozen, written);
    }
  }
  return frozen.subarray(0, written);
}

function stringAt(data: Buffer, start: number): string {
  if (start + 4 > data.length) return '';
  return data.toString('utf16le', start + 4, Math.min(data.length, start + 4 + 2 * data.readUInt32LE(start)));
}

/** The name of each sheet, by the id of its relationship. */
export function sheetNamesOfXlsb(workbook: Buffer): Map<string, string> {
  const names = new Map<string, string>();
  for (const { type, data } of recordsOf(workbook)) {
    if (type !== SHEET) continue;
    const id = stringAt(data, 8);
    names.set(id, stringAt(data, 12 + 2 * id.length));
  }
  return names;
}
