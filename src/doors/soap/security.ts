import { DocgateError } from '../../errors.ts';
import type { Caller } from '../../jobs/index.ts';
import { OASIS, WSSE, WSU } from '../../wire/soap/security.ts';
import type { DoorContext } from '../context.ts';
import { invalid } from './fault.ts';
import { wrongNamespace } from './namespaces.ts';
import type { XmlElement } from './skeleton.ts';

const TEXT = `${OASIS}-username-token-profile-1.0#PasswordText`;
const DIGEST = `${OASIS}-username-token-profile-1.0#PasswordDigest`;

/** A refusal of the Security header, which HTTP credentials would not mend. */
export class TokenError extends DocgateError {
  constructor(message: string) {
    super('UNAUTHORIZED', message);
  }
}

export function isSecurity({ uri, name }: XmlElement): boolean {
  return uri === WSSE && name === 'Security';
}

export function isTimestamp({ uri, name }: XmlElement): boolean {
  return uri === WSU && name === 'Timestamp';
}

/** What a Security header may hold and we do not check, such as a signature. */
export function isUnchecked(element: XmlElement): boolean {
  return !(element.uri === WSSE && element.name === 'UsernameToken') && !isTimestamp(element);
}

/** Checks what the Security headers hold. Gives the client that their UsernameToken names, if there is one. */
export async function checkSecurity(held: XmlElement[], clients: DoorContext['clients']): Promise<Caller | undefined> {
  const expires = single(single(held, WSU, 'Timestamp')?.children ?? [], WSU, 'Expires');
  if (expires) checkExpiry(expires.text.trim());
  const token = single(held, WSSE, 'UsernameToken');
  try {
    return token && (await clientOf(token.children, clients));
  } catch (error) {
    throw error instanceof DocgateError && error.code === 'UNAUTHORIZED' ? new TokenError(error.message) : error;
  }
}

function checkExpiry(expires: string): void {
  // WS-Security's times are UTC, and Date would read one without a zone as local.
  const time = Date.parse(/T[\d:.]+$/.test(expires) ? `${expires}Z` : expires);
  if (Number.isNaN(time)) throw invalid('The Expires of the Timestamp is no time. Write it as 2030-01-31T12:00:00Z.');
  if (time > Date.now()) return;
  throw new TokenError(
    `The Timestamp expired at ${new Date(time).toISOString()}. Send a new one, and check the sender's clock.`,
  );
}

function clientOf(fields: XmlElement[], clients: DoorContext['clients']): Promise<Caller> {
  const required = (uri: string, name: string): string => {
    const text = single(fields, uri, name)?.text.trim();
    if (text) return text;
    const misplaced = fields.find((field) => field.name === name && field.uri !== uri);
    throw new TokenError(
      misplaced ? wrongNamespace(misplaced, uri).message : `The UsernameToken has no ${name}. Add it.`,
    );
  };
  const name = required(WSSE, 'Username');
  const password = required(WSSE, 'Password');
  // Some toolkits give the attribute a prefix.
  const type = single(fields, WSSE, 'Password')?.attributes.find(({ local }) => local === 'Type')?.value ?? TEXT;
  if (type === TEXT) return clients.byKey(password, name);
  if (type !== DIGEST) throw new TokenError(`The Type of the Password is not supported. Use ${TEXT} or ${DIGEST}.`);
  return clients.byDigest({
    name,
    nonce: Buffer.from(required(WSSE, 'Nonce'), 'base64'),
    created: required(WSU, 'Created'),
    digest: Buffer.from(password, 'base64'),
  });
}

function single(among: XmlElement[], uri: string, name: string): XmlElement | undefined {
  const [first, second] = among.filter((element) => element.uri === uri && element.name === name);
  if (second) throw invalid(`The Security header has more than one ${name}. Keep one.`);
  return first;
}
