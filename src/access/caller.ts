import { DocgateError } from '../errors.ts';

/** The client on whose behalf a door calls the core. */
export interface Caller {
  name: string;
  admin: boolean;
}

/** The caller while no client is configured. */
export const ANONYMOUS: Caller = { name: 'anonymous', admin: true };

/** The holder of `DOCGATE_ADMIN_KEY`. No client can have this name. */
export const ADMIN: Caller = { name: '@admin', admin: true };

/** Starts the name of a caller with an OAuth 2 token. */
export const OAUTH_PREFIX = 'oauth:';

export function maySee(caller: Caller, thing: { client: string }): boolean {
  return caller.admin || caller.name === thing.client;
}

/** The client whose jobs alone the caller may see. An admin has none. */
export function ownerFor(caller: Caller): string | undefined {
  return caller.admin ? undefined : caller.name;
}

export function requireAdmin(caller: Caller, deed: string): void {
  if (!caller.admin) throw new DocgateError('FORBIDDEN', `Only an admin may ${deed}. Use an admin's key.`);
}
