import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import type { Readable } from 'node:stream';
import { DocgateError, messageOf } from './errors.ts';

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

// Below the five seconds after which most servers close an idle connection.
const AGENT_OPTIONS = { keepAlive: true, timeout: 4000 };

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
// A download may take as long as its size needs, but not stand still.
const LONGEST_SILENCE = 30_000;

function notFetched(url: string, cause: unknown): DocgateError {
  if (cause instanceof DocgateError) return cause;
  // Without the credentials and tokens that a URL may hold.
  const { origin, pathname } = new URL(url);
  return new DocgateError(
    'INVALID_REQUEST',
    `The input ${origin}${pathname} could not be fetched: ${messageOf(cause)}. Check its URL.`,
  );
}

/** The one way out for HTTP requests to addresses that clients name. */
export class Outbound {
  readonly #agents = { httpAgent: new HttpAgent(AGENT_OPTIONS), httpsAgent: new HttpsAgent(AGENT_OPTIONS) };

  /** Follows no redirect. */
  async request({ url, method, headers, body, signal }: OutboundRequest): Promise<OutboundResponse> {
    const { default: axios } = await import('axios');
    const response = await axios.request<Readable>({
      ...this.#agents,
      url,
      method,
      headers: { 'user-agent': 'docgate', ...headers },
      data: body,
      signal,
      proxy: false,
      maxRedirects: 0,
      responseType: 'stream',
      validateStatus: null,
    });
    return { status: response.status, headers: response.headers, body: response.data };
  }

  /** Gets a document, through redirects, and lends its bytes to `use`. */
  async download<T>(
    url: string,
    use: (content: AsyncIterable<Buffer>, headers: OutboundResponse['headers']) => Promise<T>,
  ): Promise<T> {
    const stalled = new AbortController();
    const timer = setTimeout(() => stalled.abort(), LONGEST_SILENCE);
    const fail = (error: unknown): never => {
      throw notFetched(url, stalled.signal.aborted ? `no data for ${LONGEST_SILENCE / 1000} s` : error);
    };
    async function* watched(body: Readable): AsyncIterable<Buffer> {
      try {
        for await (const chunk of body) {
          timer.refresh();
          yield chunk as Buffer;
        }
      } catch (error) {
        fail(error);
      }
    }
    let response: OutboundResponse | undefined;
    try {
      response = await this.#follow(url, stalled.signal).catch(fail);
      return await use(watched(response.body), response.headers);
    } finally {
      clearTimeout(timer);
      response?.body.destroy();
    }
  }

  async #follow(start: string, signal: AbortSignal): Promise<OutboundResponse> {
    let url = start;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const response = await this.request({
        url,
        method: 'GET',
        headers: { accept: '*/*', 'accept-encoding': 'identity' },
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
    }
    throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
  }
}
