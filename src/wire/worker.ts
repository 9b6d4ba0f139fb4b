import { z } from 'zod';
import { ENGINE_STATES, type WorkerRecord } from '../jobs/index.ts';
import { named } from './components.ts';

export interface WorkerView extends Omit<WorkerRecord, 'startedAt' | 'seenAt'> {
  startedAt: string;
  seenAt: string;
}

const count = z.int().min(0);

const workerSchema = named(
  'Worker',
  z.object({
    id: z.uuid(),
    host: z.string(),
    role: z.enum(['gateway', 'worker']),
    version: z.string(),
    startedAt: z.iso.datetime(),
    seenAt: z.iso.datetime(),
    converters: count,
    busy: count.describe('The converters that have a job.'),
    engines: z.array(
      z.object({
        name: z.string(),
        state: z.enum(ENGINE_STATES),
        starts: count,
        failures: count,
        package: z.string().describe('The Debian packages that bring it.'),
      }),
    ),
    confinement: z
      .object({
        confined: z.boolean().describe('Whether the kernel confines its converters and engines.'),
        note: z.string().optional().describe('Why not, or what an older kernel leaves open.'),
      })
      .optional(),
  }),
) satisfies z.ZodType<WorkerView>;

export const workerListSchema = named('WorkerList', z.object({ workers: z.array(workerSchema) }));

export function presentWorker(worker: WorkerRecord): WorkerView {
  const startedAt = new Date(worker.startedAt).toISOString();
  const seenAt = new Date(worker.seenAt).toISOString();
  return { ...worker, startedAt, seenAt };
}
