import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import type { Readable } from 'node:stream';

export interface OutboundRequest {
  url: string;
  method: string;
  headers?: Record<string, string>;
  body?: Buffer;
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

/** The one way out for HTTP requests to addresses that clients name. It follows no redirect. */
export class Outbound {
  readonly #agents = { httpAgent: new HttpAgent(AGENT_OPTIONS), httpsAgent: new HttpsAgent(AGENT_OPTIONS) };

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
}
