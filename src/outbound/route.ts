import type { LookupAddress, LookupOptions } from 'node:dns';
import dns from 'node:dns/promises';
import { Agent as HttpAgent, request as httpRequest } from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { DocgateError } from '../errors.ts';
import { within } from '../timing.ts';
import { hostOf, type AddressGuard, type ProxyGuard } from './address-guard.ts';
import type { OutboundProxy } from './proxy.ts';
import type { OutboundTls } from './tls-files.ts';
import { KEEP_ALIVE, type Transport } from './transport.ts';

// Behind a proxy, the name server may never answer for names outside.
const LONGEST_LOOKUP = 3000;

/** How requests leave under one guard. Both methods throw FORBIDDEN for a host that it refuses. */
export interface Route {
  check(host: string): Promise<unknown>;
  transportTo(url: URL): Promise<Transport> | Transport;
}

/** Does not tell what a name resolves to, which would map the network for whoever asks. */
function refused(host: string): DocgateError {
  return new DocgateError(
    'FORBIDDEN',
    `The host ${host} has no public address. Use one that has, or have it added to DOCGATE_OUTBOUND_ALLOW.`,
  );
}

/** The connections that one guard has let through. They are reused under that guard only. */
export class DirectRoute implements Route {
  readonly #httpAgent: HttpAgent;
  readonly #httpsAgent: HttpsAgent;

  constructor(
    private readonly guard: AddressGuard,
    tls: OutboundTls | undefined,
  ) {
    // The socket gets the very addresses that were checked, so a name cannot change its answer in between.
    const guarded: LookupFunction = (host, options, done) => {
      this.check(host, options).then(
        (found) => (options.all ? done(null, found) : done(null, found[0].address, found[0].family)),
        (error: Error) => done(error, []),
      );
    };
    const options = { ...KEEP_ALIVE, lookup: guarded };
    this.#httpAgent = new HttpAgent(options);
    this.#httpsAgent = new HttpsAgent({ ...options, secureContext: tls?.forHosts });
  }

  /** Gives those of a host's addresses that pass the guard. */
  async check(host: string, options: LookupOptions = {}): Promise<[LookupAddress, ...LookupAddress[]]> {
    const found = await dns.lookup(host, { ...options, all: true });
    const [first, ...others] = found.filter(({ address }) => this.guard(host, address));
    if (!first) throw refused(host);
    return [first, ...others];
  }

  /** A socket does not look up a literal address, so that is checked here. */
  transportTo(url: URL): Transport {
    const host = hostOf(url.href);
    if (isIP(host) && !this.guard(host, host)) throw refused(host);
    if (url.protocol === 'https:') return (options) => httpsRequest({ ...options, agent: this.#httpsAgent });
    return (options) => httpRequest({ ...options, agent: this.#httpAgent });
  }
}

/** Sends requests through the proxy, and those for listed hosts by the `direct` route. */
export class ProxyRoute implements Route {
  constructor(
    private readonly guard: ProxyGuard,
    private readonly proxy: OutboundProxy,
    private readonly direct: DirectRoute,
  ) {}

  async check(host: string): Promise<'direct' | 'proxy'> {
    const found = await within(LONGEST_LOOKUP, dns.lookup(host, { all: true })).catch(() => undefined);
    const addresses = isIP(host) ? [host] : (found ?? []).map(({ address }) => address);
    const way = this.guard(host, addresses);
    if (way === 'refused') throw refused(host);
    return way;
  }

  async transportTo(url: URL): Promise<Transport> {
    const way = await this.check(hostOf(url.href));
    return this[way].transportTo(url);
  }
}
