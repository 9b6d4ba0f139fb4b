import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Size } from '../../pdf/pages/paper.ts';
import type { DevTools } from './devtools.ts';

export interface Resource {
  content: Uint8Array;
  mediaType: string;
}

export interface Site {
  html: string;
  /** All that the document can load, by address relative to its own. */
  resources: Map<string, Resource>;
  media: 'screen' | 'print';
}

interface Evaluation<Result> {
  result: { value: Result };
  exceptionDetails?: { text: string; exception?: { description?: string } };
}

export const PIXELS_PER_POINT = 96 / 72;
const POINTS_PER_INCH = 72;
const ORIGIN = 'https://document.invalid';
// `sandbox` also stops a refresh, forms and plug-ins.
const POLICY = `default-src 'none'; img-src ${ORIGIN} data:; font-src data:; style-src 'unsafe-inline' data:; sandbox allow-same-origin`;
// Milliseconds until the tab leaves a document. A small job is proofread, merged and answered by then, and need not
// share the processor with a navigation.
const IDLE = { afterPrint: 200, afterJob: 10 };
// Well below what one message on the pipe can hold.
const READ_SIZE = 8 * 1024 * 1024;
const PDF_END = /%%EOF\s*$/;
// In JSON a character takes up to six bytes, so a longer page travels as base64.
const LONGEST_TEXT = 8 * 1024 * 1024;

function sourceOf(value: unknown): string {
  if (typeof value === 'function') return value.toString();
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return JSON.stringify(value ?? null);
  return `{${Object.entries(value)
    .map(([name, member]) => `${JSON.stringify(name)}: ${sourceOf(member)}`)
    .join(', ')}}`;
}

/** The one tab in which all documents are printed. It runs none of their scripts and reaches only what it is handed. */
export class Tab {
  #served = new Map<string, Resource>();
  /** The address of the empty document that the next site gets, once that document is there. */
  #fresh: Promise<string> | undefined;
  #idle: NodeJS.Timeout | undefined;
  #crashed = false;
  #onCrash: () => void = () => undefined;
  readonly #emulated = new Map<string, string>();

  private constructor(
    private readonly devTools: DevTools,
    private readonly sessionId: string,
    private readonly frameId: string,
  ) {
    devTools.on('Fetch.requestPaused', ({ requestId, request }: { requestId: string; request: { url: string } }) => {
      // It fails where the document has given up the request.
      this.#answer(requestId, request.url).catch(() => undefined);
    });
    devTools.on('Inspector.targetCrashed', () => {
      this.#crashed = true;
      this.#onCrash();
    });
  }

  static async open(devTools: DevTools): Promise<Tab> {
    const { targetId } = await devTools.send<{ targetId: string }>('Target.createTarget', { url: 'about:blank' });
    const attach = { targetId, flatten: true };
    const { sessionId } = await devTools.send<{ sessionId: string }>('Target.attachToTarget', attach);
    const tab = new Tab(devTools, sessionId, targetId);
    await Promise.all([
      tab.#send('Page.enable'),
      tab.#send('Fetch.enable'),
      tab.#send('Emulation.setScriptExecutionDisabled', { value: true }),
    ]);
    return tab;
  }

  /** Loads the site into a new document for the time of `work`. Its address is new too, so no cache knows it. */
  async show<T>(site: Site, work: () => Promise<T>): Promise<T> {
    // The browser outlives a crashed tab, so the supervisor would not notice.
    const crashed = new Promise<never>((_, reject) => {
      this.#onCrash = (): void => reject(new Error('The tab crashed'));
      if (this.#crashed) this.#onCrash();
    });
    try {
      return await Promise.race([crashed, this.#load(site).then(work)]);
    } finally {
      this.#served.clear();
      this.#fresh = undefined;
      this.#navigateAfter(IDLE.afterPrint);
    }
  }

  /** The job has ended, so the next document can soon be made ready. */
  rest(): void {
    if (!this.#fresh) this.#navigateAfter(IDLE.afterJob);
  }

  /** Resolves if the tab still answers. A navigation would cut the question off, so that comes first. */
  async ping(): Promise<void> {
    await this.#emptyDocument();
    await this.run((): boolean => true);
  }

  /** Gives the window this size in points, so that the document can be measured as it will be printed. */
  async resize(size: Size): Promise<void> {
    const [width, height] = size.map((points) => Math.max(1, Math.floor(points * PIXELS_PER_POINT)));
    await this.#emulate('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: 1, mobile: false });
  }

  /**
   * Runs a function of ours in the document. Only its source gets there, so it can use nothing from outside itself
   * but its arguments: data, and other functions of this kind, also within an object.
   */
  async run<Args extends unknown[], Result>(action: (...args: Args) => Result, ...args: Args): Promise<Result> {
    const expression = `(${action.toString()})(${args.map(sourceOf).join(', ')})`;
    const answer = await this.#send<Evaluation<Result>>('Runtime.evaluate', { expression, returnByValue: true });
    const failure = answer.exceptionDetails;
    if (failure) throw new Error(failure.exception?.description ?? failure.text);
    return answer.result.value;
  }

  /** Paper and margin are in points, and hold where the document's `@page` rules say nothing. */
  async print([width, height]: Size, margin: number, lastPage: number, tagged = false): Promise<Buffer> {
    const inches = margin / POINTS_PER_INCH;
    const { stream: handle } = await this.#send<{ stream: string }>('Page.printToPDF', {
      paperWidth: width / POINTS_PER_INCH,
      paperHeight: height / POINTS_PER_INCH,
      marginTop: inches,
      marginRight: inches,
      marginBottom: inches,
      marginLeft: inches,
      pageRanges: `1-${lastPage}`,
      preferCSSPageSize: true,
      printBackground: true,
      generateTaggedPDF: tagged,
      transferMode: 'ReturnAsStream',
    });
    const chunks: Buffer[] = [];
    for (let ended = false; !ended;) {
      const read = { handle, size: READ_SIZE };
      const chunk = await this.#send<{ data: string; base64Encoded?: boolean; eof: boolean }>('IO.read', read);
      const bytes = Buffer.from(chunk.data, chunk.base64Encoded ? 'base64' : 'utf8');
      chunks.push(bytes);
      // Chromium would tell of the end only in answer to a further read.
      ended = chunk.eof || (bytes.length < READ_SIZE && PDF_END.test(bytes.subarray(-8).toString()));
    }
    this.#send('IO.close', { handle }).catch(() => undefined);
    return Buffer.concat(chunks);
  }

  /** Leaves the document, and all that it was served, for a new one. Answers with the address of that. */
  async #navigate({ html, resources }: Omit<Site, 'media'>): Promise<string> {
    const url = `${ORIGIN}/${randomUUID()}/`;
    this.#serve(url, resources);
    this.#served.set(url, { content: Buffer.from(html), mediaType: 'text/html; charset=utf-8' });
    await Promise.all([once(this.devTools, 'Page.loadEventFired'), this.#send('Page.navigate', { url })]);
    // The first call into a document sets up its JavaScript context.
    await this.run((): boolean => true);
    return url;
  }

  /** Navigating costs as much as printing, so it is done while nobody waits. The next site meets its failure. */
  #navigateAfter(ms: number): void {
    clearTimeout(this.#idle);
    this.#idle = setTimeout(() => void this.#emptyDocument().catch(() => undefined), ms).unref();
  }

  #emptyDocument(): Promise<string> {
    clearTimeout(this.#idle);
    return (this.#fresh ??= this.#navigate({ html: '<!doctype html>', resources: new Map() }));
  }

  async #load(site: Site): Promise<void> {
    const { html, resources, media } = site;
    const url = await this.#emptyDocument();
    await this.#emulate('Emulation.setEmulatedMedia', { media });
    if (html.length > LONGEST_TEXT) return void (await this.#navigate(site));
    this.#serve(url, resources);
    // The document keeps its address and its policy. The detour through bytes mends lone surrogates.
    const content = { frameId: this.frameId, html: Buffer.from(html).toString() };
    await Promise.all([once(this.devTools, 'Page.loadEventFired'), this.#send('Page.setDocumentContent', content)]);
  }

  #serve(url: string, resources: Site['resources']): void {
    this.#served = new Map([...resources].map(([name, resource]) => [url + name, resource]));
  }

  /** An emulation outlasts the document, and is sent only when it changes. */
  async #emulate(method: string, params: object): Promise<void> {
    const wanted = JSON.stringify(params);
    if (this.#emulated.get(method) === wanted) return;
    await this.#send(method, params);
    this.#emulated.set(method, wanted);
  }

  #answer(requestId: string, url: string): Promise<unknown> {
    const resource = this.#served.get(url);
    if (!resource) return this.#send('Fetch.failRequest', { requestId, errorReason: 'Aborted' });
    const headers = { 'Content-Type': resource.mediaType, 'Content-Security-Policy': POLICY };
    return this.#send('Fetch.fulfillRequest', {
      requestId,
      responseCode: 200,
      responseHeaders: Object.entries(headers).map(([name, value]) => ({ name, value })),
      body: Buffer.from(resource.content).toString('base64'),
    });
  }

  #send<Result>(method: string, params?: object): Promise<Result> {
    return this.devTools.send(method, params, this.sessionId);
  }
}
