import { encodingOf } from './charset.ts';
import { maskHeaders } from './mask-headers.ts';

const MASK = '***';
// Each pattern's first group is what leads up to the value. Their repeats are bounded, so that the cost is linear.
const PASSWORDS = [
  /("\w{0,64}password\w{0,64}"\s{0,64}:\s{0,64})(?:"(?:\\.|[^"\\]){0,65536}"?|\[(?:"(?:\\.|[^"\\]){0,1024}"|[^\]]){0,1024}\]?|[^\s,}]{1,65536})/gi,
  /(<(?:\w{1,64}:)?passwords?\b[^<>]{0,256}>)(?:<!\[CDATA\[.{0,8192}?\]\]>|[^<]+)/gis,
  /(name=["']passwords?["']\s{0,64}>)(?:<!\[CDATA\[.{0,8192}?\]\]>|[^<]+)/gis,
  /(name=["']passwords?["']\s{1,64}value=)(?:"[^"]{0,65536}"|'[^']{0,65536}')/gi,
  /(name>passwords?<\/[\w:]{1,64}>\s{0,256}<(?:\w{1,64}:)?value>)(?:<!\[CDATA\[.{0,8192}?\]\]>|[^<]+)/gis,
];
const URLS = /("url"\s{0,64}:\s{0,64}"|<(?:\w{1,64}:)?url>)([^"<]+)/g;

/** Receivers take their secrets as a user and password, or as a token in the query. The URL need not be valid. */
export function withoutCredentials(url: string): string {
  return url
    .replace(/^([^/]*\/\\?\/)[^/?#]*@/, '$1')
    .replace(/\?.*/s, (query) => query.replace(/([?&])([^=&]*=)?[^&]*/g, `$1$2${MASK}`));
}

function masked(text: string): string {
  const mask = (_all: string, lead: string): string => lead + (lead.endsWith('>') ? MASK : `"${MASK}"`);
  return PASSWORDS.reduce((rest, pattern) => rest.replace(pattern, mask), maskHeaders(text, MASK)).replace(
    URLS,
    (_all, lead: string, url: string) => lead + withoutCredentials(url),
  );
}

/** A request in JSON or XML with its passwords, headers and URL credentials masked. The text need not parse. */
export function withoutSecrets(body: Buffer): Buffer {
  const encoding = encodingOf(body, undefined);
  const wide = encoding.startsWith('utf-16');
  // Latin-1 keeps every byte of any other encoding as it is.
  const text = wide ? new TextDecoder(encoding).decode(body) : body.toString('latin1');
  const safe = /^(\xEF\xBB\xBF)?\s*[{[<]/.test(text) ? masked(text) : text;
  if (safe === text) return body;
  return wide ? Buffer.from(`\ufeff${safe}`, 'utf16le') : Buffer.from(safe, 'latin1');
}
