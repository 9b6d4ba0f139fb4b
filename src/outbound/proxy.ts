// The client's side of an HTTP proxy: the absolute form for http:// (RFC 9112, section 3.2.2) and a CONNECT tunnel for
// https:// (RFC 9110, section 9.3.6), with Basic credentials. It leaves out NTLM, Kerberos, SOCKS and PAC files.
// The usual agent packages pass off a refused CONNECT as the host's answer, and take a path of //name for the host.
import { Agent as HttpAgent, request as httpRequest, type ClientRequest, type IncomingMessage } from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest, type AgentOptions, type RequestOptions } from 'node:https';
import { isIP, isIPv6, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import type { Duplex } from 'node:stream';
import { messageOf } from '../errors.ts';
import { hostOf } from './address-guard.ts';
import type { OutboundTls } from './tls-files.ts';
import { KEEP_ALIVE, type Transport } from './transport.ts';

// Shorter than a callback waits, so that its attempt names the proxy as the cause.
const TUNNEL_TIMEOUT = 10_000;

type OpenTunnel = (authority: string) => Promise<Socket>;

/** Speaks TLS with each host through a tunnel, so the proxy sees neither headers nor content. */
class TunnelAgent extends HttpsAgent {
  constructor(
    private readonly openTunnel: OpenTunnel,
    options: AgentOptions,
  ) {
    super(options);
  }

  override createConnection(options: RequestOptions, done: (error: Error | null, stream: Duplex) => void): undefined {
    const host = options.host ?? '';
    this.openTunnel(`${isIPv6(host) ? `[${host}]` : host}:${options.port}`)
      .then((socket) => super.createConnection({ ...options, socket } as RequestOptions) as Duplex)
      .then((secured) => done(null, secured), done as (error: Error) => void);
  }
}

function credentialsIn({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const pair = `${unescape(username)}:${unescape(password)}`;
  return { 'proxy-authorization': `Basic ${Buffer.from(pair).toString('base64')}` };
}

export class OutboundProxy {
  readonly #url: URL;
  readonly #toProxy: HttpAgent;
  readonly #tunnels: TunnelAgent;

  constructor(url: string, tls: OutboundTls | undefined) {
    this.#url = new URL(url);
    const host = hostOf(url);
    // Node would take the name to verify from the Host header, which names the host behind the proxy.
    const servername = isIP(host) ? '' : host;
    this.#toProxy =
      this.#url.protocol === 'https:'
        ? new HttpsAgent({ ...KEEP_ALIVE, servername, secureContext: tls?.forProxy })
        : new HttpAgent(KEEP_ALIVE);
    const options = { ...KEEP_ALIVE, secureContext: tls?.forHosts };
    this.#tunnels = new TunnelAgent((authority) => this.#openTunnel(authority), options);
  }

  transportTo({ protocol, origin, host }: URL): Transport {
    if (protocol === 'https:') return (options) => httpsRequest({ ...options, agent: this.#tunnels });
    return ({ method, path, headers, auth }) => this.#ask({ method, path: origin + path, headers, auth }, host);
  }

  #ask(options: RequestOptions, host: string): ClientRequest {
    const { protocol, port, href } = this.#url;
    const request = protocol === 'https:' ? httpsRequest : httpRequest;
    const headers = { ...options.headers, host, ...credentialsIn(this.#url) };
    return request({ ...options, hostname: hostOf(href), port, headers, agent: this.#toProxy });
  }

  #openTunnel(authority: string): Promise<Socket> {
    return new Promise((resolve, reject) => {
      const fail = (cause: string): void => reject(new Error(`the proxy opened no tunnel to ${authority} (${cause})`));
      const request = this.#ask({ method: 'CONNECT', path: authority }, authority);
      const late = setTimeout(() => request.destroy(new Error('no answer')), TUNNEL_TIMEOUT).unref();
      request.on('close', () => clearTimeout(late));
      request.on('error', (error) => fail(messageOf(error)));
      request.on('connect', ({ statusCode = 0 }: IncomingMessage, socket: Socket) => {
        if (statusCode >= 200 && statusCode < 300) return resolve(socket.setTimeout(0));
        socket.destroy();
        fail(`it answered ${statusCode}`);
      });
      request.end();
    });
  }
}
