import type { Clients } from '../access/clients.ts';
import type { Outbound } from '../outbound/outbound.ts';
import { Admission } from './admission.ts';
import { Deliveries } from './deliveries.ts';
import { Edits } from './edits.ts';
import { Files } from './files.ts';
import type { Foundations } from './foundations.ts';
import { Inputs } from './inputs.ts';
import { Jobs } from './jobs.ts';
import { Overview } from './overview.ts';
import type { Templates } from './templates.ts';

/** Everything a client can do, whichever door it came through. */
export interface Core {
  clients: Clients;
  jobs: Jobs;
  edits: Edits;
  deliveries: Deliveries;
  files: Files;
  overview: Overview;
  templates: Templates;
}

export function createCore(
  { store, dispatcher, settings, log }: Foundations,
  { clients, templates, outbound }: Pick<Core, 'clients' | 'templates'> & { outbound: Outbound },
): Core {
  const files = new Files(store, settings);
  const inputs = new Inputs(files, outbound, settings.maxParts);
  const admission = new Admission(store.jobs, outbound, settings);
  const jobs = new Jobs(store, inputs, admission, templates, dispatcher, log);
  const edits = new Edits(store, jobs, inputs, admission, templates, dispatcher);
  return {
    clients,
    jobs,
    edits,
    deliveries: new Deliveries(store, jobs),
    files,
    overview: new Overview(store),
    templates,
  };
}
