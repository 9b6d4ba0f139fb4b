import type { Logger } from '../logging.ts';
import type { Metrics } from '../metrics.ts';
import type { WorkQueue } from '../queue/work-queue.ts';
import type { Settings } from '../settings.ts';
import type { Store } from '../store/store.ts';
import type { Dispatcher } from './dispatcher.ts';

/** What gateways and workers both stand on. */
export interface Foundations {
  store: Store;
  queue: WorkQueue;
  dispatcher: Dispatcher;
  settings: Settings;
  metrics: Metrics;
  log: Logger;
}
