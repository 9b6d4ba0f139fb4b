// Turns each formula of an Excel 5 to 2003 workbook into a plain cell with its stored value ([MS-XLS] 2.4.127, 2.5.133).
// Records point at each other by position, so the cell takes the formula's place, after a filler that readers skip.
// A locked workbook stays as it is: its records cannot be read.
import CFB from 'cfb';

const FORMULA = 0x0006;
const PROTECT = 0x0012;
const FILE_PASSWORD = 0x002f;
const PIVOT_TABLE = 0x00b0;
const BLANK = 0x0201;
const NUMBER = 0x0203;
const LABEL = 0x0204;
const BOOLEAN_OR_ERROR = 0x0205;
const STRING = 0x0207;
/** Shared formula, array formula and data table: each follows the first formula that uses it. */
const DEFINITIONS = [0x04bc, 0x0221, 0x0236];
const FILLER = 0x0fff;

const HEADER = 4;
/** Row, column and format. */
const CELL_HEAD = 6;
const SHORTEST_FORMULA = 22;
const RESULT = { string: 0, boolean: 1, error: 2, empty: 3 };

interface BiffRecord {
  type: number;
  start: number;
  end: number;
  data: Buffer;
}

function recordAt(stream: Buffer, start: number): BiffRecord | undefined {
  if (start + HEADER > stream.length) return undefined;
  const end = start + HEADER + stream.readUInt16LE(start + 2);
  if (end > stream.length) return undefined;
  return { type: stream.readUInt16LE(start), start, end, data: stream.subarray(start + HEADER, end) };
}

function* recordsOf(stream: Buffer): Generator<BiffRecord> {
  for (let record = recordAt(stream, 0); record; record = recordAt(stream, record.end)) {
    if (record.type === FILE_PASSWORD) return;
    yield record;
  }
}

const resultOf = (formula: BiffRecord): Buffer => formula.data.subarray(CELL_HEAD, CELL_HEAD + 8);
const isNumber = (result: Buffer): boolean => result.readUInt16LE(6) !== 0xffff;

function isZeroOrEmpty(formula: BiffRecord): boolean {
  const result = resultOf(formula);
  return isNumber(result) ? !result.readDoubleLE() : result[0] === RESULT.empty;
}

function plainCell(result: Buffer, text: BiffRecord | undefined): [type: number, value: Buffer] {
  if (isNumber(result)) return [NUMBER, result];
  if (text) return [LABEL, text.data];
  if (result[0] !== RESULT.boolean && result[0] !== RESULT.error) return [BLANK, Buffer.alloc(0)];
  return [BOOLEAN_OR_ERROR, Buffer.from([result.readUInt8(2), Number(result[0] === RESULT.error)])];
}

function freeze(stream: Buffer, formula: BiffRecord): void {
  const result = resultOf(formula);
  let end = formula.end;
  let next = recordAt(stream, end);
  if (next && DEFINITIONS.includes(next.type)) {
    stream.writeUInt16LE(FILLER, next.start);
    next = recordAt(stream, next.end);
  }
  const text = !isNumber(result) && result[0] === RESULT.string && next?.type === STRING ? next : undefined;
  if (text) end = text.end;
  const [type, value] = plainCell(result, text);
  const cell = Buffer.concat([Buffer.alloc(HEADER), formula.data.subarray(0, CELL_HEAD), value]);
  cell.writeUInt16LE(type, 0);
  cell.writeUInt16LE(Math.min(cell.length - HEADER, 0xffff), 2);
  const filler = end - cell.length - formula.start - HEADER;
  if (filler > 0xffff) return;
  stream.writeUInt16LE(FILLER, formula.start);
  stream.writeUInt16LE(filler, formula.start + 2);
  cell.copy(stream, end - cell.length);
}

/** Changes the stream, and answers whether it did. */
function freezeStream(stream: Buffer): boolean {
  const formulas: BiffRecord[] = [];
  let changed = false;
  for (const record of recordsOf(stream)) {
    if (record.type === FORMULA && record.data.length >= SHORTEST_FORMULA) formulas.push(record);
    // The cells of a protected sheet could not be wrapped, or given their locale.
    if (record.type === PROTECT && record.data[0]) {
      record.data.fill(0);
      changed = true;
    }
    // LibreOffice would work it out anew. The cells hold it as the author saw it.
    if (record.type === PIVOT_TABLE) {
      stream.writeUInt16LE(FILLER, record.start);
      changed = true;
    }
  }
  // Programs that cannot calculate write 0 or nothing for every formula.
  if (formulas.every(isZeroOrEmpty)) return changed;
  for (const formula of formulas) freeze(stream, formula);
  return true;
}

/** Undefined where nothing changes, or the container cannot be read: that is for LibreOffice to judge. */
export function freezeXls(bytes: Buffer): Buffer | undefined {
  try {
    const container = CFB.parse(bytes);
    const entry = CFB.find(container, '/Workbook') ?? CFB.find(container, '/Book');
    if (!entry) return undefined;
    const stream = Buffer.from(entry.content);
    if (!freezeStream(stream)) return undefined;
    entry.content = stream;
    return Buffer.from(CFB.write(container, { type: 'buffer' }) as Buffer);
  } catch {
    return undefined;
  }
}
