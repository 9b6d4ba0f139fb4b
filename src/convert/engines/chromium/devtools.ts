import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

interface Message {
  id?: number;
  result?: unknown;
  error?: { message: string };
  method?: string;
  params?: unknown;
}

/** A client of the DevTools protocol on Chromium's pipe, where a zero byte ends each message. */
export class DevTools extends EventEmitter {
  readonly #waiting = new Map<number, (answer: Message) => void>();
  #pieces: Buffer[] = [];
  #lastId = 0;

  constructor(
    private readonly commands: Writable,
    answers: Readable,
  ) {
    super();
    answers.on('data', (chunk: Buffer) => this.#receive(chunk));
  }

  /** Never settles if Chromium dies: the supervisor watches for that. */
  send<Result>(method: string, params: object = {}, sessionId?: string): Promise<Result> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#waiting.set(id, ({ result, error }) =>
        error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result as Result),
      );
      this.commands.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    });
  }

  #receive(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(0); end >= 0; start = end + 1, end = chunk.indexOf(0, start)) {
      const text = Buffer.concat([...this.#pieces, chunk.subarray(start, end)]).toString();
      this.#pieces = [];
      const message = JSON.parse(text) as Message;
      if (message.id === undefined) {
        this.emit(message.method ?? '', message.params);
      } else {
        this.#waiting.get(message.id)?.(message);
        this.#waiting.delete(message.id);
      }
    }
    this.#pieces.push(chunk.subarray(start));
  }
}
