import { Dispatcher } from '../jobs/dispatcher.ts';
import type { Logger } from '../logging.ts';
import type { Broker } from '../queue/broker.ts';
import { EmbeddedQueue } from '../queue/embedded.ts';
import { RabbitQueue } from '../queue/rabbitmq.ts';
import type { WorkQueue } from '../queue/work-queue.ts';
import type { Settings } from '../settings.ts';
import { openStore, type Store } from '../store/store.ts';

/** The store and the queue that the settings pick. */
export interface Backend {
  store: Store;
  broker: Broker | undefined;
  queue: WorkQueue;
  dispatcher: Dispatcher;
  close(): Promise<void>;
}

export async function connectBroker({ amqpUrl, amqpPrefix }: Settings, log: Logger): Promise<Broker | undefined> {
  if (!amqpUrl) return undefined;
  const { Broker } = await import('../queue/broker.ts');
  return Broker.connect(amqpUrl, amqpPrefix, log);
}

export async function openBackend(settings: Settings, log: Logger): Promise<Backend> {
  const store = await openStore(settings, log);
  const broker = await connectBroker(settings, log);
  const queue = broker ? new RabbitQueue(broker) : new EmbeddedQueue();
  return {
    store,
    broker,
    queue,
    dispatcher: new Dispatcher(store.jobs, queue, log),
    close: async (): Promise<void> => {
      await broker?.close();
      await store.database.close();
    },
  };
}
