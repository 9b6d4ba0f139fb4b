import { constants, inflateSync } from 'node:zlib';
import {
  decodePDFRawStream,
  PDFContext,
  PDFDict,
  PDFName,
  PDFNumber,
  PDFRawStream,
  PDFRef,
  type PDFObject,
} from 'pdf-lib';
import { DocgateError, systemCode } from '../../../errors.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import { dictAt, dictsAt, numberAt, textAt } from './objects.ts';
import { Syntax } from './syntax.ts';

/** Far above any real stream of objects or cross-references, and below what would exhaust a converter. */
const MAX_INFLATED_BYTES = 256 * 1024 * 1024;
// pdf-lib allocates all that it is asked for, however short the stream is.
const PIECE_BYTES = 64 * 1024;

/** Undoes the PNG predictors, for pixels of one byte. */
function unpredict(data: Buffer, columns: number): Buffer {
  const rows = Math.floor(data.length / (columns + 1));
  const plain = Buffer.alloc(rows * columns);
  for (let at = 0; at < plain.length; at++) {
    const [row, column] = [Math.floor(at / columns), at % columns];
    const up = plain[at - columns] ?? 0;
    const [left, corner] = column ? [plain[at - 1] ?? 0, plain[at - columns - 1] ?? 0] : [0, 0];
    const miss = (value: number): number => Math.abs(left + up - corner - value);
    const paeth = miss(left) <= Math.min(miss(up), miss(corner)) ? left : miss(up) <= miss(corner) ? up : corner;
    const guess = [0, left, up, (left + up) >> 1, paeth][data[row * (columns + 1)] ?? 0] ?? 0;
    plain[at] = (data[at + row + 1] ?? 0) + guess;
  }
  return plain;
}

/** Undefined if there are more than `most` bytes. */
function inflate(stream: PDFRawStream, most: number): Buffer | undefined {
  if (textAt(stream.dict, 'Filter') !== 'FlateDecode') {
    const source = decodePDFRawStream(stream);
    const pieces: Buffer[] = [];
    for (let size = 0; size <= most; size += pieces.at(-1)?.length ?? 0) {
      const piece = source.getBytes(PIECE_BYTES);
      if (piece.length === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(piece));
    }
    return undefined;
  }
  try {
    return inflateSync(stream.contents, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: Math.max(1, most) });
  } catch (error) {
    if (systemCode(error) === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw error;
  }
}

/** The numbered objects of a file, and what is known about them so far. */
export class ObjectReader {
  readonly context = PDFContext.create();
  readonly syntax: Syntax;
  /** The newest first. */
  readonly trailers: PDFDict[] = [];
  /** Where objects start, by their number. */
  readonly offsets = new Map<number, number>();
  /** Objects that are in the file but cannot be read. */
  readonly broken = new Set<PDFRef>();
  /** What is wrong with the file, in words for a warning. */
  readonly damage = new Set<string>();

  #inflated = 0;

  constructor(
    bytes: Buffer,
    private readonly limits?: Limits,
  ) {
    this.syntax = new Syntax(bytes, this.context);
  }

  get encrypted(): boolean {
    return this.trailers.some((trailer) => trailer.has(PDFName.of('Encrypt')));
  }

  /** Reads the `12 0 obj` at `offset`. */
  headAt(offset: number): PDFRef {
    const { syntax } = this;
    syntax.at = offset;
    const ref = PDFRef.of(syntax.integer(), syntax.integer());
    return syntax.accept('obj') ? ref : syntax.fail();
  }

  /** Reads what follows a head. */
  object(): PDFObject {
    const { syntax } = this;
    if (syntax.accept('endobj')) return this.context.obj(null);
    const value = syntax.value();
    return value instanceof PDFDict && syntax.accept('stream') ? this.#stream(value) : value;
  }

  /** The content of a stream of objects or cross-references. All of them together count as unpacked. */
  decode(stream: PDFRawStream): Buffer {
    const most = Math.min(MAX_INFLATED_BYTES, (this.limits?.maxUnpacked ?? Infinity) - this.#inflated);
    const data = inflate(stream, most);
    this.#inflated += data?.length ?? most + 1;
    if (this.limits) checkLimit(this.limits, 'maxUnpacked', this.#inflated);
    if (!data) {
      const message = `A stream of objects in the PDF unpacks to more than ${most} bytes. Save the PDF anew.`;
      throw new DocgateError('LIMIT_EXCEEDED', message);
    }
    const parameters = dictAt(stream.dict, 'DecodeParms') ?? dictsAt(stream.dict, 'DecodeParms').at(-1);
    return (numberAt(parameters, 'Predictor') ?? 1) >= 10
      ? unpredict(data, numberAt(parameters, 'Columns') ?? 1)
      : data;
  }

  /** The objects in an object stream. */
  unpack(stream: PDFRawStream): [PDFRef, PDFObject][] {
    const syntax = new Syntax(this.decode(stream), this.context);
    const places: [number, number][] = [];
    for (let left = numberAt(stream.dict, 'N') ?? 0; left > 0; left--)
      places.push([syntax.integer(), syntax.integer()]);
    const first = numberAt(stream.dict, 'First') ?? 0;
    return places.map(([number, offset]) => {
      syntax.at = first + offset;
      return [PDFRef.of(number), syntax.value()];
    });
  }

  #statedLength(dict: PDFDict): number | undefined {
    const length = dict.get(PDFName.Length);
    if (length instanceof PDFNumber) return length.asNumber();
    const offset = length instanceof PDFRef ? this.offsets.get(length.objectNumber) : undefined;
    return offset !== undefined && this.headAt(offset) === length ? this.syntax.digits() : undefined;
  }

  #stream(dict: PDFDict): PDFRawStream {
    const { syntax } = this;
    const { bytes } = syntax;
    syntax.at += /^ +(?=[\r\n])/.exec(bytes.toString('latin1', syntax.at, syntax.at + 4))?.[0].length ?? 0;
    syntax.skipLineEnd();
    const start = syntax.at;
    const length = this.#statedLength(dict);
    let end = start + Math.max(length ?? 0, 0);
    syntax.at = end;
    if (length === undefined || !syntax.accept('endstream')) {
      if (length !== undefined) this.damage.add('wrong stream lengths');
      syntax.at = bytes.indexOf('endstream', start);
      if (syntax.at < 0) {
        syntax.at = bytes.length;
        syntax.fail();
      }
      const lineEnd = /\r?\n$|\r$/.exec(bytes.toString('latin1', Math.max(start, syntax.at - 2), syntax.at));
      end = syntax.at - (lineEnd?.[0].length ?? 0);
    }
    return PDFRawStream.of(dict, bytes.subarray(start, end));
  }
}
