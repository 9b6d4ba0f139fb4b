import { createServer, type Server, type ServerResponse } from 'node:http';
import express from 'express';
import type { Settings } from '../settings.ts';
import { within } from '../timing.ts';
import { asyncApiRoutes } from './amqp/asyncapi.ts';
import { auditRoutes } from './audit-routes.ts';
import type { DoorContext } from './context.ts';
import { clientError } from './http/client-error.ts';
import { readCredentials } from './http/credentials.ts';
import { endWait } from './http/exchange.ts';
import { limitIdleTime } from './http/idle.ts';
import { listen } from './http/listen.ts';
import { problemHandler } from './http/problem.ts';
import { createTlsServer } from './http/tls.ts';
import { limitUploadSize } from './http/upload-size.ts';
import { beginVisit } from './http/visit.ts';
import { jadiceDoor } from './jadice/door.ts';
import { jadiceSoapDoor } from './jadice/soap/endpoint.ts';
import { restDoor } from './rest/door.ts';
import { soapDoor } from './soap/door.ts';

// For downloads and uploads that are still under way once the jobs have drained.
const LAST_REQUESTS = 3000;

// No limit on a request as a whole: a large upload may rightly take hours. Idle connections outlast a proxy's 60 s.
const SERVER_OPTIONS = { requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: 65_000 };

/** The one port that the HTTP doors share. */
export class HttpServer {
  readonly #open = new Set<ServerResponse>();
  #closed: Promise<unknown> | undefined;

  private constructor(
    private readonly server: Server,
    /** Where it listens, as a URL that works from this machine. */
    readonly url: string,
  ) {}

  /** Listens before the doors exist, because they need to know the port. Call `serve` in the same tick. */
  static async listen({ host, port, tlsCert, tlsKey, tlsClientCa }: Settings): Promise<HttpServer> {
    const server =
      tlsCert && tlsKey
        ? createTlsServer(SERVER_OPTIONS, { cert: tlsCert, key: tlsKey, clientCa: tlsClientCa })
        : createServer(SERVER_OPTIONS);
    return new HttpServer(
      server,
      `${tlsCert ? 'https' : 'http'}://${await listen(server, host, port, 'DOCGATE_PORT')}`,
    );
  }

  serve(context: DoorContext): void {
    const app = express().disable('x-powered-by').disable('etag');
    app.use((_request, response, next) => {
      response.set({ 'X-Content-Type-Options': 'nosniff', 'Cache-Control': 'no-store' });
      if (this.#closed) response.set('Connection', 'close');
      this.#open.add(response);
      response.once('close', () => {
        this.#open.delete(response);
        if (this.#closed) this.server.closeIdleConnections();
      });
      next();
    });
    app.use(limitIdleTime(context.settings.idleTimeout));
    app.use(beginVisit(context.audit), auditRoutes());
    app.use(readCredentials(context), problemHandler(context.log));
    app.use('/soap', soapDoor(context));
    app.use('/jadiceServer', jadiceSoapDoor(context));
    app.use(limitUploadSize(context.settings.maxUpload), problemHandler(context.log));
    app.use('/jadiceServer', jadiceDoor(context));
    app.use(asyncApiRoutes(context));
    app.use(restDoor(context));
    this.server.on('request', app).on('clientError', clientError);
  }

  /** Takes no new connections. Requests under way go on. */
  stopAccepting(): Promise<unknown> {
    return (this.#closed ??= new Promise((resolve) => this.server.close(resolve)));
  }

  /** Answers those who still wait with their job as it stands, and ends the rest. */
  async close(): Promise<void> {
    for (const response of this.#open) endWait(response);
    await within(LAST_REQUESTS, this.stopAccepting());
    this.server.closeAllConnections();
  }
}
