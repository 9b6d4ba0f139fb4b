import { loadTemplates } from '../convert/flow/templates.ts';
import { openAmqpDoor } from '../doors/amqp/door.ts';
import type { DoorContext } from '../doors/context.ts';
import { HttpServer } from '../doors/http-server.ts';
import { createCore } from '../jobs/core.ts';
import { startSweeper } from '../jobs/sweeper.ts';
import { Templates } from '../jobs/templates.ts';
import type { Logger } from '../logging.ts';
import { CallbackSender } from '../notify/callback.ts';
import { Notifier } from '../notify/notifier.ts';
import { ReplySender } from '../notify/reply.ts';
import type { Sender } from '../notify/sender.ts';
import { Outbound } from '../outbound.ts';
import type { Settings } from '../settings.ts';
import { sharedSecret } from '../store/secrets.ts';
import type { Store } from '../store/store.ts';
import { Addresses } from '../wire/addresses.ts';
import { Worker } from '../worker/worker.ts';
import { openBackend } from './backend.ts';

export interface Gateway {
  /** The public URL. */
  url: string;
  /** Takes no new work, lets running jobs and notifications finish, and lets go of everything. */
  stop(): Promise<void>;
}

export async function webhookSecretOf({ webhookSecret }: Settings, { database }: Store): Promise<Buffer> {
  return webhookSecret
    ? Buffer.from(webhookSecret.slice('whsec_'.length), 'base64')
    : sharedSecret(database, 'webhook');
}

/** The one place where the parts of a gateway are put together. */
export async function startGateway(settings: Settings, log: Logger): Promise<Gateway> {
  const templates = new Templates(await loadTemplates(settings.templatesDir));
  const unlock = settings.databaseUrl
    ? undefined
    : await (await import('../store/sqlite.ts')).lockDataDir(settings.dataDir);
  const backend = await openBackend(settings, log);
  const { store, broker, health } = backend;
  const linkKey = await sharedSecret(store.database, 'links');
  const webhookSecret = await webhookSecretOf(settings, store);
  const outbound = new Outbound();
  const core = createCore(backend, templates, outbound);

  const http = await HttpServer.listen(settings);
  const addresses = new Addresses(settings.publicUrl ?? http.url, linkKey, settings.linkLifetime);
  const context: DoorContext = { ...core, health, addresses, settings, log };
  http.serve(context);
  const amqpDoor = broker && (await openAmqpDoor(broker, context));

  const callbacks = new CallbackSender({ outbound, addresses, files: core.files, secret: webhookSecret });
  const replies = new ReplySender({ broker, addresses, files: core.files });
  const send: Sender = (delivery, signal) =>
    delivery.target.kind === 'reply'
      ? replies.send(delivery, delivery.target)
      : callbacks.send(delivery, delivery.target, signal);
  const notifier = new Notifier(store, send, backend.metrics, log);
  const worker = settings.workers > 0 ? new Worker(backend) : undefined;
  const sweeper = startSweeper(backend, 'gateway');
  log.info({ url: http.url }, 'listening');

  return {
    url: addresses.base,
    stop: async (): Promise<void> => {
      void http.stopAccepting();
      await Promise.all([amqpDoor?.stop(), sweeper.stop(), worker?.stop()]);
      await Promise.all([http.close(), notifier.stop()]);
      await backend.close();
      unlock?.();
    },
  };
}
