import { ALL_WARNING_CODES } from '../convert/parts/warnings.ts';
import { UnavailableError } from '../errors.ts';
import { Dispatcher } from '../jobs/dispatcher.ts';
import type { Foundations } from '../jobs/foundations.ts';
import { Health } from '../jobs/health.ts';
import type { Logger } from '../logging.ts';
import { Metrics } from '../metrics.ts';
import type { Broker } from '../queue/broker.ts';
import { EmbeddedQueue } from '../queue/embedded.ts';
import { RabbitQueue } from '../queue/rabbitmq.ts';
import type { ActiveMq } from '../queue/stomp/activemq.ts';
import { retry } from '../retry.ts';
import type { Settings } from '../settings.ts';
import { openStore, type Opener, type Store } from '../store/store.ts';
import { within } from '../timing.ts';

// Time for a database that starts along with us. One that stays away longer is more likely a wrong setting.
const START_PATIENCE = 30_000;
const START_PAUSE = 1000;
const CLOSE_PATIENCE = 5000;
const LEAVE_PATIENCE = 1000;

/** The store and the queue that the settings pick. */
export interface Backend extends Foundations {
  broker: Broker | undefined;
  health: Health;
  close(): Promise<void>;
}

export async function connectBroker({ amqpUrl, amqpPrefix }: Settings, log: Logger): Promise<Broker | undefined> {
  if (!amqpUrl) return undefined;
  const { Broker } = await import('../queue/broker.ts');
  return Broker.connect(amqpUrl, amqpPrefix, log);
}

export async function connectActiveMq({ stompUrl, stompPrefix }: Settings, log: Logger): Promise<ActiveMq | undefined> {
  if (!stompUrl) return undefined;
  const { ActiveMq } = await import('../queue/stomp/activemq.ts');
  return ActiveMq.connect(stompUrl, stompPrefix, log);
}

function waitForStore(settings: Settings, log: Logger, opener: Opener): Promise<Store> {
  return retry(() => openStore(settings, log, opener), {
    minTimeout: START_PAUSE,
    factor: 1,
    maxRetryTime: START_PATIENCE,
    shouldRetry: ({ error }): boolean => {
      if (!(error instanceof UnavailableError)) return false;
      log.warn({ cause: error.message }, 'waiting for the store');
      return true;
    },
  });
}

export async function openBackend(
  settings: Settings,
  log: Logger,
  opener: 'gateway' | 'worker' = 'gateway',
): Promise<Backend> {
  const store = await waitForStore(settings, log, opener);
  const closeStore = async (): Promise<void> => {
    // Where the database is away, the others soon notice by themselves.
    await within(
      LEAVE_PATIENCE,
      store.keys.leave().catch(() => undefined),
    );
    await store.database.close();
  };
  try {
    await store.keys.join(opener);
  } catch (error) {
    await closeStore();
    throw error;
  }
  const broker = await connectBroker(settings, log);
  const queue = broker ? await RabbitQueue.open(broker) : new EmbeddedQueue();
  const metrics = new Metrics(ALL_WARNING_CODES);
  store.events.onEnded(({ state, warnings }) => {
    metrics.jobsFinished.inc({ state });
    for (const { code } of warnings) metrics.warnings.inc({ code });
  });
  return {
    store,
    broker,
    queue,
    dispatcher: new Dispatcher(store, queue, log),
    health: new Health(store, broker, metrics),
    settings,
    metrics,
    log,
    close: async (): Promise<void> => {
      await within(CLOSE_PATIENCE, Promise.all([broker?.close(), closeStore()]));
    },
  };
}
