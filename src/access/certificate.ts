import type { X509Certificate } from 'node:crypto';
import { DocgateError } from '../errors.ts';
import { comparisonKey, formatName, parseName, subjectOf } from './distinguished-name.ts';

/** What a caller showed when its TLS connection began. */
export interface ShownCertificate {
  certificate: X509Certificate;
  /** OpenSSL's code for why it does not trust the certificate. */
  distrust?: string;
}

const CAUSES: Record<string, string> = {
  CERT_HAS_EXPIRED: 'comes from an authority whose own certificate has expired',
  CERT_NOT_YET_VALID: 'comes from an authority whose own certificate is not valid yet',
  INVALID_PURPOSE: 'is not meant for signing in. It needs the extended key usage clientAuth',
};
const FOREIGN = 'does not lead to an authority in DOCGATE_TLS_CLIENT_CA. Use one that does, and send its whole chain';

/** Finds the client that a certificate belongs to. */
export class Certificates {
  /** Each stored subject is parsed once, not for every request. */
  readonly #keys = new Map<string, string>();

  /** Throws `UNAUTHORIZED` with the cause, unless the certificate is trusted and has the subject of one of `clients`. */
  holderAmong<Client extends { subject: string | null }>(clients: Client[], shown: ShownCertificate): Client {
    const subject = subjectOf(shown.certificate.raw);
    const key = comparisonKey(subject);
    const holder = clients.find((client) => client.subject !== null && this.#keyOf(client.subject) === key);
    const flaw = flawOf(shown);
    if (holder && !flaw) return holder;
    const cause = flaw ?? 'belongs to no client. Add one with "docgate clients add NAME --subject DN"';
    throw new DocgateError('UNAUTHORIZED', `The client certificate "${formatName(subject)}" ${cause}.`);
  }

  #keyOf(subject: string): string {
    const key = this.#keys.get(subject) ?? comparisonKey(parseName(subject));
    this.#keys.set(subject, key);
    return key;
  }
}

function flawOf({ certificate, distrust }: ShownCertificate): string | undefined {
  // TLS checks these too, but a connection or a resumed session may outlast the certificate.
  const from = new Date(certificate.validFrom);
  const to = new Date(certificate.validTo);
  if (to.getTime() < Date.now()) return `expired at ${to.toISOString()}. Renew it`;
  if (from.getTime() > Date.now()) return `is not valid before ${from.toISOString()}. Check the clocks`;
  return distrust && `${CAUSES[distrust] ?? FOREIGN} (${distrust})`;
}
