/** The client on whose behalf a door calls the core. */
export interface Caller {
  name: string;
  admin: boolean;
}

/** The caller while no client is configured. */
export const ANONYMOUS: Caller = { name: 'anonymous', admin: true };

export function maySee(caller: Caller, thing: { client: string }): boolean {
  return caller.admin || caller.name === thing.client;
}
