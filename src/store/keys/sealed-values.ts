// Which part of each stored value is secret.
import type { Parameters } from '../../convert/templates/template.ts';
import type { Callback, SoapReply, Target } from '../jobs/job.ts';
import type { Keyring } from './keyring.ts';

export const NO_PASSWORDS = '{}';
// In the JSON of a template: a step's option with a value of its own, rather than a parameter's.
const FIXED_PASSWORD = /"passwords?":(?!\{|""|"\$\{[^{}"]*\}")/;

export function sealPasswords(keyring: Keyring, secrets: Parameters): string {
  const text = JSON.stringify(secrets);
  return text === NO_PASSWORDS ? text : keyring.sealForWorkers(text);
}

export function definitionHasPassword(text: string): boolean {
  return FIXED_PASSWORD.test(text);
}

/** Errs on the safe side, since a comment may hold one too. Other templates outlive a lost key. */
export function sourceHasPassword(source: string): boolean {
  return /password/i.test(source);
}

/** Servers take their secrets as a user and password, or as a token in the query. */
export function hasCredentials({ username, password, search }: URL): boolean {
  return Boolean(username || password || search);
}

function blank(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.keys(headers).map((name) => [name, '']));
}

function sealUrl<T extends Callback | SoapReply>(keyring: Keyring, target: T, withPath: boolean): T {
  const url = new URL(target.url);
  if (!withPath && !hasCredentials(url) && !target.sealedUrl) return target;
  const sealedUrl = target.sealedUrl ? keyring.reseal(target.sealedUrl) : keyring.seal(target.url);
  return { ...target, url: withPath ? url.origin : url.origin + url.pathname, sealedUrl };
}

function sealHeaders(keyring: Keyring, target: Callback): Callback {
  const { headers = {}, sealedHeaders } = target;
  if (sealedHeaders) return { ...target, sealedHeaders: keyring.reseal(sealedHeaders) };
  if (Object.keys(headers).length === 0) return target;
  return { ...target, headers: blank(headers), sealedHeaders: keyring.seal(JSON.stringify(headers)) };
}

/**
 * Seals the URL's user and query, and the values of the headers. The rest stays readable, so that a worker without
 * the key can end the job. Takes a target that is sealed already.
 */
export function sealTarget(
  keyring: Keyring,
  target: Target,
  { withPath = false }: { withPath?: boolean } = {},
): Target {
  if (target.kind === 'reply' || !keyring.current) return target;
  return sealUrl(keyring, target.kind === 'callback' ? sealHeaders(keyring, target) : target, withPath);
}

export function sealTargets(keyring: Keyring, targets: Target[]): string {
  return JSON.stringify(targets.map((target) => sealTarget(keyring, target)));
}

/** What cannot be opened stays sealed: see `isTargetSealed`. */
export function openTarget(keyring: Keyring, stored: Target): Target {
  if (stored.kind === 'reply') return stored;
  const target = { ...stored };
  const url = target.sealedUrl && keyring.tryOpen(target.sealedUrl);
  if (url) {
    target.url = url;
    delete target.sealedUrl;
  }
  if (target.kind !== 'callback') return target;
  const headers = target.sealedHeaders && keyring.tryOpen(target.sealedHeaders);
  if (headers) {
    target.headers = JSON.parse(headers) as Callback['headers'];
    delete target.sealedHeaders;
  }
  return target;
}

export function isTargetSealed(target: Target): boolean {
  if (target.kind === 'reply') return false;
  return target.sealedUrl !== undefined || (target.kind === 'callback' && target.sealedHeaders !== undefined);
}
