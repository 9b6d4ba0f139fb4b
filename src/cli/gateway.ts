import { Clients } from '../access/clients.ts';
import { AuditTrail } from '../audit-trail.ts';
import { Collections } from '../collections/collections.ts';
import { Exports } from '../collections/exports.ts';
import { Rules } from '../collections/rules/rules.ts';
import { CollectionTypes } from '../collections/types/collection-types.ts';
import { loadTemplates } from '../convert/templates/templates.ts';
import { openAmqpDoor } from '../doors/amqp/door.ts';
import type { DoorContext } from '../doors/context.ts';
import { HttpServer } from '../doors/http-server.ts';
import { openJmsDoor } from '../doors/jms/door.ts';
import { DocgateError } from '../errors.ts';
import { createCore } from '../jobs/core.ts';
import { Inputs } from '../jobs/inputs.ts';
import { startSweeper } from '../jobs/sweeper.ts';
import { Templates } from '../jobs/templates.ts';
import type { Logger } from '../logging.ts';
import { audited } from '../notify/audited.ts';
import { CallbackSender } from '../notify/callback.ts';
import { Notifier } from '../notify/notifier.ts';
import { ReplySender } from '../notify/reply.ts';
import type { Sender } from '../notify/sender.ts';
import { Outbound } from '../outbound/outbound.ts';
import type { Settings } from '../settings.ts';
import { sharedSecret } from '../store/database/secrets.ts';
import { QueueRecords } from '../store/queue-records.ts';
import { Addresses } from '../wire/addresses.ts';
import { Worker } from '../worker/worker.ts';
import { connectActiveMq, openBackend } from './backend.ts';

export interface Gateway {
  /** The public URL. */
  url: string;
  needsKey: boolean;
  /** Takes no new work, lets running jobs and notifications finish, and lets go of everything. */
  stop(): Promise<void>;
}

async function checkExposure(clients: Clients, { host, publicUrl }: Settings, log: Logger): Promise<void> {
  if (!(await clients.areConfigured()) && !(await clients.admitAnonymous())) {
    throw new DocgateError(
      'FORBIDDEN',
      `DOCGATE_HOST=${host} would open every document to the network, because there is no client. Run "docgate clients add NAME", set DOCGATE_ADMIN_KEY, or set DOCGATE_ALLOW_ANONYMOUS=true.`,
    );
  }
  if (!publicUrl && ['0.0.0.0', '::'].includes(host)) log.warn('links name 127.0.0.1 until DOCGATE_PUBLIC_URL is set');
}

/** The one place where the parts of a gateway are put together. */
export async function startGateway(settings: Settings, log: Logger): Promise<Gateway> {
  const audit = AuditTrail.open(settings.auditLog, log);
  const templateFiles = await loadTemplates(settings.templatesDir);
  const collectionTypes = await CollectionTypes.load(settings.collectionTypesDir);
  const unlock = settings.databaseUrl
    ? undefined
    : await (await import('../store/database/sqlite.ts')).lockDataDir(settings.dataDir);
  const backend = await openBackend(settings, log);
  const { store, broker, health } = backend;
  const linkKey = await sharedSecret(store.database, 'links');
  const clients = await Clients.open(store, settings, log);
  await checkExposure(clients, settings, log);
  if (settings.oauthIssuer && !settings.oauthScope) {
    log.warn('every token of the issuer for this audience is accepted until DOCGATE_OAUTH_SCOPE is set');
  }
  const outbound = await Outbound.open(settings, () => clients.areLocal());
  const templates = await Templates.open(templateFiles, store.templates, log);
  const core = createCore(backend, { clients, templates, outbound });

  const activeMq = await connectActiveMq(settings, log);
  if (activeMq) health.watchBroker(activeMq);

  const http = await HttpServer.listen(settings);
  const addresses = new Addresses(settings.publicUrl ?? http.url, linkKey, settings.linkLifetime);
  const rules = new Rules();
  const collections = new Collections({
    store,
    inputs: new Inputs(core.files, outbound, settings.maxParts),
    jobs: core.jobs,
    log,
    types: collectionTypes,
    rules,
    base: addresses.base,
  });
  const exports = new Exports(collections, core.jobs, core.files);
  const context: DoorContext = {
    ...core,
    collections,
    collectionTypes,
    exports,
    health,
    addresses,
    settings,
    log,
    audit,
  };
  http.serve(context);
  const queueRecords = new QueueRecords(store.database);
  const amqpDoor = broker && (await openAmqpDoor(broker, context, queueRecords));
  if (amqpDoor) health.watchDoor('amqp', amqpDoor);
  const jmsDoor = activeMq && (await openJmsDoor(activeMq, context, queueRecords));
  if (jmsDoor) health.watchDoor('jms', jmsDoor);

  const callbacks = new CallbackSender({ outbound, addresses, files: core.files, clients });
  const replies = new ReplySender({ brokers: { amqp: broker, jms: activeMq }, addresses, files: core.files, clients });
  const send: Sender = (delivery, signal) =>
    delivery.target.kind === 'reply'
      ? replies.send(delivery, delivery.target)
      : callbacks.send(delivery, delivery.target, signal);
  const notifier = new Notifier(store, audited(send, audit), backend.metrics, log);
  const worker = settings.workers > 0 ? new Worker(backend, 'gateway') : undefined;
  const sweeper = startSweeper(backend, { audit });
  log.info({ url: http.url }, 'listening');

  return {
    url: addresses.base,
    needsKey: await clients.areConfigured(),
    stop: async (): Promise<void> => {
      void http.stopAccepting();
      await Promise.all([amqpDoor?.stop(), jmsDoor?.stop(), sweeper.stop(), worker?.stop()]);
      await Promise.all([http.close(), notifier.stop()]);
      await Promise.all([backend.close(), activeMq?.close(), rules.close()]);
      unlock?.();
    },
  };
}
