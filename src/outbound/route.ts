import type { LookupAddress, LookupOptions } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { DocgateError } from '../errors.ts';
import type { AddressGuard } from './address-guard.ts';

// Below the five seconds after which most servers close an idle connection.
const KEEP_ALIVE = { keepAlive: true, timeout: 4000 };

/** Does not tell what a name resolves to, which would map the network for whoever asks. */
function refused(host: string): DocgateError {
  return new DocgateError(
    'FORBIDDEN',
    `The host ${host} has no public address. Use one that has, or have it added to DOCGATE_OUTBOUND_ALLOW.`,
  );
}

/** The connections that one guard has let through. They are reused under that guard only. */
export class OutboundRoute {
  readonly #agents: { httpAgent: HttpAgent; httpsAgent: HttpsAgent };

  constructor(private readonly guard: AddressGuard) {
    // The socket gets the very addresses that were checked, so a name cannot change its answer in between.
    const guarded: LookupFunction = (host, options, done) => {
      this.resolve(host, options).then(
        (found) => (options.all ? done(null, found) : done(null, found[0].address, found[0].family)),
        (error: Error) => done(error, []),
      );
    };
    const options = { ...KEEP_ALIVE, lookup: guarded };
    this.#agents = { httpAgent: new HttpAgent(options), httpsAgent: new HttpsAgent(options) };
  }

  /** Those of a host's addresses that pass the guard. Throws FORBIDDEN if none does. */
  async resolve(host: string, options: LookupOptions = {}): Promise<[LookupAddress, ...LookupAddress[]]> {
    const found = await lookup(host, { ...options, all: true });
    const [first, ...others] = found.filter(({ address }) => this.guard(host, address));
    if (!first) throw refused(host);
    return [first, ...others];
  }

  /** A socket does not look up a literal address, so that is checked here. */
  agentsFor(host: string): { httpAgent: HttpAgent; httpsAgent: HttpsAgent } {
    if (isIP(host) && !this.guard(host, host)) throw refused(host);
    return this.#agents;
  }
}
