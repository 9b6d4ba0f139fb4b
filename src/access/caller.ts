import type { AuditTarget } from '../audit-trail.ts';
import type { Visit } from '../audit-visit.ts';
import { DocgateError } from '../errors.ts';

/** The client on whose behalf a door calls the core. */
export interface Caller {
  name: string;
  admin: boolean;
  /** The request that it has come with. */
  visit?: Visit;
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

/** `maySee` for a thing that the caller has asked for by its id. The audit trail hears of a refusal. */
export function mayOpen(caller: Caller, thing: { client: string }, target: AuditTarget): boolean {
  const allowed = maySee(caller, thing);
  if (allowed) caller.visit?.note({ owner: thing.client });
  else caller.visit?.refuseForeign({ ...target, owner: thing.client });
  return allowed;
}

/** The client whose jobs alone the caller may see. An admin has none. */
export function ownerFor(caller: Caller): string | undefined {
  return caller.admin ? undefined : caller.name;
}

export function requireAdmin(caller: Caller, deed: string): void {
  if (!caller.admin) throw new DocgateError('FORBIDDEN', `Only an admin may ${deed}. Use an admin's key.`);
}
