import type { ClientRequest, RequestOptions } from 'node:http';

/** Starts a request, on a connection to its host or to the proxy. */
export type Transport = (options: RequestOptions) => ClientRequest;

// Below the five seconds after which most servers close an idle connection.
export const KEEP_ALIVE = { keepAlive: true, timeout: 4000 };
