import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Size } from '../../pdf/paper.ts';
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
// Well below what one message on the pipe can hold.
const READ_SIZE = 8 * 1024 * 1024;

/** The one tab in which all documents are printed. It runs none of their scripts and reaches only what it is handed. */
export class Tab {
  #served = new Map<string, Resource>();
  #crash: (error: Error) => void = () => undefined;

  private constructor(
    private readonly devTools: DevTools,
    private readonly sessionId: string,
  ) {
    devTools.on('Fetch.requestPaused', ({ requestId, request }: { requestId: string; request: { url: string } }) => {
      // It fails where the document has given up the request.
      this.#answer(requestId, request.url).catch(() => undefined);
    });
    devTools.on('Inspector.targetCrashed', () => this.#crash(new Error('The tab crashed')));
  }

  static async open(devTools: DevTools): Promise<Tab> {
    const { targetId } = await devTools.send<{ targetId: string }>('Target.createTarget', { url: 'about:blank' });
    const attach = { targetId, flatten: true };
    const { sessionId } = await devTools.send<{ sessionId: string }>('Target.attachToTarget', attach);
    const tab = new Tab(devTools, sessionId);
    await Promise.all([
      tab.#send('Page.enable'),
      tab.#send('Fetch.enable'),
      tab.#send('Emulation.setScriptExecutionDisabled', { value: true }),
    ]);
    return tab;
  }

  /** Loads the site as a new document for the time of `work`. Its address is new too, so no cache knows it. */
  async show<T>({ html, resources, media }: Site, work: () => Promise<T>): Promise<T> {
    const url = `${ORIGIN}/${randomUUID()}/`;
    this.#served = new Map([...resources].map(([name, resource]) => [url + name, resource]));
    this.#served.set(url, { content: Buffer.from(html), mediaType: 'text/html; charset=utf-8' });
    // The browser outlives a crashed tab, so the supervisor would not notice.
    const crashed = new Promise<never>((_, reject) => (this.#crash = reject));
    const loaded = Promise.all([
      once(this.devTools, 'Page.loadEventFired'),
      this.#send('Emulation.setEmulatedMedia', { media }),
      this.#send('Page.navigate', { url }),
    ]);
    try {
      return await Promise.race([crashed, loaded.then(work)]);
    } finally {
      this.#served.clear();
    }
  }

  /** Gives the window this size in points, so that the document can be measured as it will be printed. */
  async resize(size: Size): Promise<void> {
    const [width, height] = size.map((points) => Math.max(1, Math.floor(points * PIXELS_PER_POINT)));
    await this.#send('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: 1, mobile: false });
  }

  /** Runs a function of ours in the document. Only its source gets there, so it can use nothing from outside itself. */
  async run<Args extends unknown[], Result>(action: (...args: Args) => Result, ...args: Args): Promise<Result> {
    const expression = `(${action.toString()})(...${JSON.stringify(args)})`;
    const answer = await this.#send<Evaluation<Result>>('Runtime.evaluate', { expression, returnByValue: true });
    const failure = answer.exceptionDetails;
    if (failure) throw new Error(failure.exception?.description ?? failure.text);
    return answer.result.value;
  }

  /** Paper and margin are in points, and hold where the document's `@page` rules say nothing. */
  async print([width, height]: Size, margin: number, lastPage: number): Promise<Buffer> {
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
      generateTaggedPDF: false,
      transferMode: 'ReturnAsStream',
    });
    const chunks: Buffer[] = [];
    for (let ended = false; !ended;) {
      const read = { handle, size: READ_SIZE };
      const chunk = await this.#send<{ data: string; base64Encoded?: boolean; eof: boolean }>('IO.read', read);
      chunks.push(Buffer.from(chunk.data, chunk.base64Encoded ? 'base64' : 'utf8'));
      ended = chunk.eof;
    }
    await this.#send('IO.close', { handle });
    return Buffer.concat(chunks);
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
