import type { Logger } from '../logging.ts';
import type { Outbound } from '../outbound.ts';
import type { Settings } from '../settings.ts';
import type { Store } from '../store/store.ts';
import { Deliveries } from './deliveries.ts';
import type { Dispatcher } from './dispatcher.ts';
import { Edits } from './edits.ts';
import { Files } from './files.ts';
import { Inputs } from './inputs.ts';
import { Jobs } from './jobs.ts';
import type { Templates } from './templates.ts';

/** Everything a client can do, whichever door it came through. */
export interface Core {
  jobs: Jobs;
  edits: Edits;
  deliveries: Deliveries;
  files: Files;
  templates: Templates;
}

interface Foundations {
  store: Store;
  dispatcher: Dispatcher;
  templates: Templates;
  outbound: Outbound;
  settings: Settings;
  log: Logger;
}

export function createCore({ store, dispatcher, templates, outbound, settings, log }: Foundations): Core {
  const files = new Files(store, settings.maxUpload);
  const inputs = new Inputs(files, outbound, settings.maxParts);
  const jobs = new Jobs(store, inputs, templates, dispatcher, log);
  const edits = new Edits(store, jobs, inputs, templates, dispatcher);
  return { jobs, edits, deliveries: new Deliveries(store, jobs), files, templates };
}
