import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import { DocgateError, UnavailableError } from '../errors.ts';
import type { Settings } from '../settings.ts';
import { OAUTH_PREFIX, type Caller } from './caller.ts';
import { sha256 } from './vault.ts';

const CLOCK_TOLERANCE = 30;
const DISCOVERY_TIMEOUT = 5000;
/** These mean that the issuer failed us, not that the token is bad. */
const ISSUER_FAILURES = ['ERR_JWKS_TIMEOUT', 'ERR_JWKS_INVALID', 'ERR_JOSE_GENERIC'];

function grants({ scope, scp, roles }: JWTPayload): unknown[] {
  return [scope, scp, roles].flatMap((claim): unknown => (typeof claim === 'string' ? claim.split(' ') : claim));
}

/** The name goes into the database and into events, so an odd or long subject is known by its hash. */
function nameOf({ sub }: JWTPayload): string {
  const subject = String(sub);
  const isPlain = /^[!-~]{1,100}$/.test(subject) && !/["\\]/.test(subject);
  return OAUTH_PREFIX + (isPlain ? subject : sha256(subject).toString('hex'));
}

/** Checks OAuth 2 bearer tokens against the keys of the one configured issuer. */
export class Issuer {
  #keys: Promise<JWTVerifyGetKey> | undefined;

  constructor(private readonly settings: Settings) {}

  async verify(token: string): Promise<Caller> {
    const { oauthScope, oauthAdminScope } = this.settings;
    const payload = await this.#claimsOf(token);
    const name = nameOf(payload);
    const granted = grants(payload);
    if (oauthScope !== undefined && !granted.includes(oauthScope)) {
      throw new DocgateError(
        'FORBIDDEN',
        `The token of ${name} lacks the scope or role "${oauthScope}". Ask the issuer for one that has it.`,
      );
    }
    return { name, admin: oauthAdminScope !== undefined && granted.includes(oauthAdminScope) };
  }

  async #claimsOf(token: string): Promise<JWTPayload> {
    const { oauthIssuer: issuer, oauthAudience: audience } = this.settings;
    const keyFor: JWTVerifyGetKey = async (...given) => (await (this.#keys ??= this.#findKeys()))(...given);
    try {
      const options = { issuer, audience, requiredClaims: ['exp', 'sub'], clockTolerance: CLOCK_TOLERANCE };
      return (await jwtVerify(token, keyFor, options)).payload;
    } catch (error) {
      if (error instanceof errors.JOSEError && !ISSUER_FAILURES.includes(error.code)) {
        throw new DocgateError(
          'UNAUTHORIZED',
          `The token is not valid: ${error.message}. Get a new one from ${issuer}.`,
        );
      }
      throw new UnavailableError("The token issuer's keys cannot be fetched. Try again shortly.", { cause: error });
    }
  }

  async #findKeys(): Promise<JWTVerifyGetKey> {
    try {
      return createRemoteJWKSet(new URL(this.settings.oauthJwksUrl ?? (await this.#discover())));
    } catch (error) {
      this.#keys = undefined;
      throw error;
    }
  }

  async #discover(): Promise<string> {
    const url = `${this.settings.oauthIssuer?.replace(/\/$/, '')}/.well-known/openid-configuration`;
    const response = await fetch(url, { signal: AbortSignal.timeout(DISCOVERY_TIMEOUT) });
    if (!response.ok)
      throw new Error(`${url} answered ${response.status}; DOCGATE_OAUTH_JWKS_URL can name the keys instead`);
    return ((await response.json()) as { jwks_uri: string }).jwks_uri;
  }
}
