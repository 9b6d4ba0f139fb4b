// Cuts the bytes that a broker sends into frames: STOMP 1.2, "STOMP Frames" and "Value Encoding".
// It leaves out lines that end in CR LF, which ActiveMQ does not write.
//
// The STOMP library has a reader of its own, made for small texts. That one keeps each byte of a body as a number, trims
// the values of headers, and reads `C:\new` as two lines. Documents and passwords must arrive as they were sent.

const NUL = 0;
const LINE_FEED = 10;
const END_OF_HEAD = '\n\n';
const BETWEEN_FRAMES = /\0\n(?=[A-Z]+\n)/;
const ESCAPES: Record<string, string> = { r: '\r', n: '\n', c: ':', '\\': '\\' };

/**
 * ActiveMQ passes on a sender's property `content-length` as if it were the frame's, except on a BytesMessage. On every
 * other message it notes the `transformation` that the subscription asks for. It knows none of this name, and so changes nothing else.
 */
export const NOT_BYTES = 'docgate-not-bytes';

export interface Frame {
  command: string;
  headers: Record<string, string>;
  body: Buffer;
  /** The command and the headers as they came. */
  head: string;
}

/** Whether the frame is a BytesMessage, whose `content-length` is the broker's own. */
export function isBytes({ headers }: Pick<Frame, 'headers'>): boolean {
  return headers['content-length'] !== undefined && headers.transformation !== NOT_BYTES;
}

function unescaped(text: string): string {
  return text.replace(/\\([rnc\\])/g, (_all, letter: string) => ESCAPES[letter]!);
}

function readHead(text: string): Omit<Frame, 'body'> {
  // A text with a raw NUL ends early. Its rest must not become headers of the frame that follows it.
  const head = text.split(BETWEEN_FRAMES).at(-1)!;
  const [command = '', ...lines] = head.split('\n').filter(Boolean);
  const headers = lines.map((line): [string, string] => {
    const [name = '', ...value] = line.split(':');
    return [unescaped(name), unescaped(value.join(':'))];
  });
  // Of a repeated header, the first counts.
  return { command, headers: Object.fromEntries(headers.reverse()), head };
}

export class FrameReader {
  /** What has come of the head or the body that is being read. */
  #chunks: Buffer[] = [];
  #size = 0;
  #opened: Omit<Frame, 'body'> | undefined;

  constructor(private readonly subscription: string) {}

  /** Gives the frames that this chunk completes. */
  push(chunk: Buffer): Frame[] {
    const frames: Frame[] = [];
    let rest = chunk;
    while (rest.length > 0) {
      rest = this.#opened ? this.#readBody(this.#opened, rest, frames) : this.#readHead(rest);
    }
    return frames;
  }

  /** Gives the bytes that follow the head. */
  #readHead(chunk: Buffer): Buffer {
    const bytes = Buffer.concat([this.#take(), chunk]);
    // Line feeds between frames are heartbeats.
    const start = bytes.findIndex((byte) => byte !== LINE_FEED);
    if (start < 0) return Buffer.alloc(0);
    const end = bytes.indexOf(END_OF_HEAD, start);
    if (end < 0) return this.#keep(bytes.subarray(start));
    this.#opened = readHead(bytes.toString('utf8', start, end + END_OF_HEAD.length));
    return bytes.subarray(end + END_OF_HEAD.length);
  }

  /** Gives the bytes that follow the frame. A body ends at the first NUL after its `content-length`, if that is the broker's. */
  #readBody(opened: Omit<Frame, 'body'>, chunk: Buffer, frames: Frame[]): Buffer {
    const hasLength = opened.headers.subscription === this.subscription && isBytes(opened);
    const length = hasLength ? Number(opened.headers['content-length']) : 0;
    const end = chunk.indexOf(NUL, Math.max(length - this.#size, 0));
    if (end < 0) return this.#keep(chunk);
    this.#keep(chunk.subarray(0, end));
    frames.push({ ...opened, body: this.#take() });
    this.#opened = undefined;
    return chunk.subarray(end + 1);
  }

  /** Gives what is left to read, which is nothing. */
  #keep(bytes: Buffer): Buffer {
    this.#chunks.push(bytes);
    this.#size += bytes.length;
    return Buffer.alloc(0);
  }

  #take(): Buffer {
    const bytes = Buffer.concat(this.#chunks);
    this.#chunks = [];
    this.#size = 0;
    return bytes;
  }
}
