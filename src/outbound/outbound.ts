import type { ClientRequest, IncomingMessage, RequestOptions } from 'node:http';
import type { Readable } from 'node:stream';
import { DocgateError, messageOf } from '../errors.ts';
import type { Settings } from '../settings.ts';
import { within } from '../timing.ts';
import { addressGuard, hostOf, listGuard, proxyGuard } from './address-guard.ts';
import { OutboundProxy } from './proxy.ts';
import { DirectRoute, ProxyRoute, type Route } from './route.ts';
import { readTlsFiles, type OutboundTls } from './tls-files.ts';

export interface OutboundOptions {
  /** What may be reached beyond public addresses: hosts, `*.domains`, addresses and CIDR ranges. */
  allow: string[];
  /** Asked before each request, because it changes when the first client is added. */
  loopbackAllowed: () => Promise<boolean>;
  /** The URL of the proxy for every host that `allow` does not list. */
  proxy?: string;
  tls?: OutboundTls;
  /** The milliseconds in which a download must make headway. */
  patience?: number;
}

export interface OutboundRequest {
  url: string;
  method: string;
  headers?: Record<string, string>;
  body?: Buffer | Readable;
  signal: AbortSignal;
}

export interface OutboundResponse {
  status: number;
  headers: Record<string, unknown>;
  /** The caller must read or destroy it. */
  body: Readable;
}

// A submission does not wait for a slow name server: the guard looks again when it connects.
const LONGEST_CHECK = 1500;

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
// A download may take as long as its size needs, but not trickle: this is about 1 KiB a second.
const PATIENCE = 30_000;
const LEAST_HEADWAY = 32 * 1024;
// Enough for 2 GiB at 5 Mbit/s.
const LONGEST_DOWNLOAD = 3_600_000;

function notFetched(url: string, cause: unknown): DocgateError {
  if (cause instanceof DocgateError) return cause;
  // Without the credentials and tokens that a URL may hold.
  const { origin, pathname } = new URL(url);
  return new DocgateError(
    'INVALID_REQUEST',
    `The input ${origin}${pathname} could not be fetched: ${messageOf(cause)}. Check its URL.`,
  );
}

function routeFor({ allow, proxy, tls }: OutboundOptions, loopbackAllowed: boolean): Route {
  if (!proxy) return new DirectRoute(addressGuard(allow, loopbackAllowed), tls);
  const direct = new DirectRoute(listGuard(allow, loopbackAllowed), tls);
  return new ProxyRoute(proxyGuard(allow, loopbackAllowed), new OutboundProxy(proxy, tls), direct);
}

/** The one way out for HTTP requests to addresses that clients name. */
export class Outbound {
  readonly #withLoopback: Route;
  readonly #withoutLoopback: Route;

  constructor(private readonly options: OutboundOptions) {
    this.#withLoopback = routeFor(options, true);
    this.#withoutLoopback = routeFor(options, false);
  }

  static async open(settings: Settings, loopbackAllowed: OutboundOptions['loopbackAllowed']): Promise<Outbound> {
    const tls = await readTlsFiles(settings);
    return new Outbound({ allow: settings.outboundAllow, proxy: settings.outboundProxy, tls, loopbackAllowed });
  }

  /** Throws FORBIDDEN if a request to this URL would be refused now. A name that does not resolve may do so later. */
  async check(url: string): Promise<void> {
    const route = await this.#route();
    await within(LONGEST_CHECK, route.check(hostOf(url))).catch((error: unknown) => {
      if (error instanceof DocgateError) throw error;
    });
  }

  /** Follows no redirect. */
  async request({ url, method, headers = {}, body, signal }: OutboundRequest): Promise<OutboundResponse> {
    const transport = await (await this.#route()).transportTo(new URL(url));
    const start = (options: RequestOptions, onResponse: (response: IncomingMessage) => void): ClientRequest => {
      const request = transport(options).on('response', onResponse);
      // Axios would drop some names, such as "Common", and put a URL's credentials in the place of Authorization.
      for (const [name, value] of Object.entries(headers)) request.setHeader(name, value);
      return request;
    };
    const { default: axios } = await import('axios');
    const response = await axios
      .request<Readable>({
        transport: { request: start },
        // As the guard has read it.
        url: new URL(url).href,
        method,
        headers: { 'user-agent': 'docgate' },
        data: body,
        signal,
        proxy: false,
        maxRedirects: 0,
        responseType: 'stream',
        validateStatus: null,
      })
      .catch((error: Error) => {
        throw error.cause instanceof DocgateError ? error.cause : error;
      });
    return { status: response.status, headers: response.headers, body: response.data };
  }

  /** Gets a document, through redirects, and lends its unpacked bytes to `use`, which must limit their number. */
  async download<T>(
    { url, headers = {} }: Pick<OutboundRequest, 'url' | 'headers'>,
    use: (content: AsyncIterable<Buffer>, headers: OutboundResponse['headers']) => Promise<T>,
  ): Promise<T> {
    const { patience = PATIENCE } = this.options;
    const late = new AbortController();
    const slow = setTimeout(
      () => late.abort(`less than ${LEAST_HEADWAY} bytes came in ${patience / 1000} s`),
      patience,
    );
    const overdue = setTimeout(() => late.abort(`it took over ${LONGEST_DOWNLOAD / 60_000} minutes`), LONGEST_DOWNLOAD);
    const fail = (error: unknown): never => {
      throw notFetched(url, late.signal.aborted ? late.signal.reason : error);
    };
    async function* watched(body: Readable): AsyncIterable<Buffer> {
      let headway = 0;
      try {
        for await (const chunk of body as AsyncIterable<Buffer>) {
          headway += chunk.length;
          if (headway >= LEAST_HEADWAY) {
            headway = 0;
            slow.refresh();
          }
          yield chunk;
        }
      } catch (error) {
        fail(error);
      }
    }
    let response: OutboundResponse | undefined;
    try {
      response = await this.#follow(url, headers, late.signal).catch(fail);
      return await use(watched(response.body), response.headers);
    } finally {
      clearTimeout(slow);
      clearTimeout(overdue);
      response?.body.destroy();
    }
  }

  async #route(): Promise<Route> {
    return (await this.options.loopbackAllowed()) ? this.#withLoopback : this.#withoutLoopback;
  }

  async #follow(start: string, given: Record<string, string>, signal: AbortSignal): Promise<OutboundResponse> {
    let url = start;
    let credentials = given;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const response = await this.request({
        url,
        method: 'GET',
        headers: { accept: '*/*', 'accept-encoding': 'identity', ...credentials },
        signal,
      });
      const { status, headers, body } = response;
      // An error before the first read is met again by that read; unheard, it would end the process.
      body.on('error', () => undefined);
      if (status === 200) return response;
      body.destroy();
      if (!REDIRECTS.includes(status) || typeof headers.location !== 'string')
        throw new Error(`the answer was ${status}`);
      url = new URL(headers.location, url).href;
      if (!/^https?:/.test(url)) throw new Error('it redirects to something other than HTTP');
      // For good: another origin must not choose what is fetched with them, by sending the request back.
      if (new URL(url).origin !== new URL(start).origin) credentials = {};
    }
    throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
  }
}
