import type { Outbound } from '../outbound.ts';
import { Deliveries } from './deliveries.ts';
import { Edits } from './edits.ts';
import { Files } from './files.ts';
import type { Foundations } from './foundations.ts';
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

export function createCore(
  { store, dispatcher, settings, log }: Foundations,
  templates: Templates,
  outbound: Outbound,
): Core {
  const files = new Files(store, settings.maxUpload);
  const inputs = new Inputs(files, outbound, settings.maxParts);
  const jobs = new Jobs(store, inputs, templates, dispatcher, log);
  const edits = new Edits(store, jobs, inputs, templates, dispatcher);
  return { jobs, edits, deliveries: new Deliveries(store, jobs), files, templates };
}
