import { unescape } from 'node:querystring';
import { DocgateError } from '../../errors.ts';
import type { Intake, Upload } from '../../jobs/index.ts';
import { invalid } from './fault.ts';

/** The files of one request, inline or attached. Each has a token, valid as base64, that stands for it in the XML. */
export class Documents {
  readonly #intake: Pick<Intake, 'add'>;
  readonly #maxCount: number;
  /** An upload, or the Content-ID of an attachment that may be yet to come. */
  readonly #byToken = new Map<string, Upload | string>();
  readonly #attachments = new Map<string, Upload>();
  #count = 0;

  constructor(intake: Pick<Intake, 'add'>, maxCount: number) {
    this.#intake = intake;
    this.#maxCount = maxCount;
  }

  async spool(source: AsyncIterable<Buffer>): Promise<string> {
    return this.#tokenFor(await this.#store(source));
  }

  refer(href: string): string {
    if (!/^cid:/i.test(href))
      throw invalid(`The content refers to "${href}". Use "cid:" and an attachment's Content-ID.`);
    return this.#tokenFor(unescape(href.slice('cid:'.length)));
  }

  async attach(contentId: string, source: AsyncIterable<Buffer>): Promise<void> {
    // Some toolkits percent-encode the header as they do the reference.
    const id = unescape(contentId);
    if (this.#attachments.has(id)) throw invalid(`Two attachments have the Content-ID <${id}>. Give each its own.`);
    this.#attachments.set(id, await this.#store(source));
  }

  /** Each file can be taken once. */
  take(token: string): Upload {
    const source = this.#byToken.get(token);
    if (source === undefined) throw new Error(`No document has the token ${token}`);
    if (typeof source !== 'string') return source;
    const upload = this.#attachments.get(source);
    if (!upload) throw invalid(`No attachment is left with the Content-ID <${source}>. Attach one for each document.`);
    this.#attachments.delete(source);
    return upload;
  }

  /** An attachment that no document names would be dropped in silence. */
  refuseStrays(): void {
    const named = new Set(this.#byToken.values());
    const stray = [...this.#attachments.keys()].find((id) => !named.has(id));
    if (stray === undefined) return;
    throw invalid(
      `No document refers to the attachment <${stray}>. Name it as a document's content, by xop:Include, href or "cid:".`,
    );
  }

  #store(source: AsyncIterable<Buffer>): Promise<Upload> {
    this.#count += 1;
    if (this.#count <= this.#maxCount) return this.#intake.add(source);
    throw new DocgateError(
      'LIMIT_EXCEEDED',
      `The request has more than ${this.#maxCount} documents. Send fewer, or raise DOCGATE_MAX_PARTS.`,
    );
  }

  #tokenFor(source: Upload | string): string {
    const token = btoa(String(this.#byToken.size));
    this.#byToken.set(token, source);
    return token;
  }
}
