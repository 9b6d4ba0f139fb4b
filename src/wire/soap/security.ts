// The one WS-Security header that docgate writes: a Timestamp (SOAP Message Security 1.0, section 10). It is not signed.

export const OASIS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss';
export const WSSE = `${OASIS}-wssecurity-secext-1.0.xsd`;
export const WSU = `${OASIS}-wssecurity-utility-1.0.xsd`;

/** What WCF and WSS4J give their own. */
const LIFETIME = 5 * 60_000;

/** WCF throws on an answer without it. It has no `mustUnderstand`, on which clients that only send one would throw. */
export function timestampHeader(): string {
  const now = Date.now();
  return (
    `<wsse:Security xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}"><wsu:Timestamp wsu:Id="_0">` +
    `<wsu:Created>${new Date(now).toISOString()}</wsu:Created>` +
    `<wsu:Expires>${new Date(now + LIFETIME).toISOString()}</wsu:Expires>` +
    '</wsu:Timestamp></wsse:Security>'
  );
}
