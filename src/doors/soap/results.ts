import type { Caller, Job } from '../../jobs/index.ts';
import { aboutJob } from '../../trace.ts';
import type { OutgoingDocument } from '../../wire/soap/message.ts';
import { resultDocuments, type Selection } from '../../wire/soap/results.ts';
import type { DoorContext } from '../context.ts';

/** The results that go inside an answer. To the audit trail, that is a download. */
export async function downloadResults(
  job: Job,
  { files, caller }: Pick<DoorContext, 'files'> & { caller: Caller },
  selection: Selection = {},
): Promise<OutgoingDocument[]> {
  const documents = await resultDocuments(job, files, selection);
  if (documents.length === 0) return documents;
  const first = selection.index ?? 0;
  const fileIds = job.results.slice(first, first + documents.length).map(({ fileId }) => fileId);
  caller.visit?.record('download', { ...aboutJob(job), owner: job.client, fileIds });
  return documents;
}
