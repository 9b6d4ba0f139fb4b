import { DocgateError, isClientError, UnavailableError } from '../../../errors.ts';
import { hasEnded, type Input, type Job, type Warning } from '../../../jobs/index.ts';
import { parseIdempotencyKey, parseOptions } from '../../../wire/request.ts';
import type { Call } from '../../soap/operations.ts';
import { downloadResults } from '../../soap/results.ts';
import type { XmlElement } from '../../soap/skeleton.ts';
import { resolveJobTemplate } from '../job-templates.ts';
import { formOf, readRunRequest, type Stream } from './run-request.ts';
import type { LogEntry, RunOutcome } from './run-response.ts';

/** The id under which jadice server reports a request that it cannot run. */
const REFUSAL_ID = 'JS.WEBSERVICE-EXCEPTION';

/** A stream has no file name. For these types the content alone may leave the format open. */
const EXTENSIONS = new Map([
  ['text/plain', '.txt'],
  ['text/csv', '.csv'],
  ['text/tab-separated-values', '.tsv'],
  ['text/html', '.html'],
  ['application/xhtml+xml', '.xhtml'],
  ['text/markdown', '.md'],
  ['application/json', '.json'],
  ['application/xml', '.xml'],
  ['text/xml', '.xml'],
  ['message/rfc822', '.eml'],
]);

function inputsOf(streams: Stream[], { documents }: Call): Input[] {
  return streams.map(({ mimeType = '', token }, index) => {
    const stem = streams.length === 1 ? 'document' : `document-${index + 1}`;
    const extension = EXTENSIONS.get(mimeType.replace(/\s*;.*/s, '').toLowerCase()) ?? '';
    return { name: stem + extension, upload: documents.take(token) };
  });
}

async function submit(element: XmlElement, call: Call): Promise<{ job: Job; outputNodeId: string }> {
  const { templateLocation, properties, streams } = readRunRequest(element);
  const { template, parameters, outputNodeId } = await resolveJobTemplate(call.templates, templateLocation, properties);
  const job = await call.jobs.submit(call.caller, {
    door: 'jadice',
    // Clients choose a messageID freely and may use it again, so it is no idempotency key.
    ...parseOptions({ reference: formOf(element).messageId, priority: 'high' }),
    template,
    parameters,
    inputs: inputsOf(streams, call),
    idempotencyKey: parseIdempotencyKey(call.messageId),
  });
  return { job, outputNodeId };
}

function failed(id: string, message: string, time: number, earlier: LogEntry[] = []): RunOutcome {
  return { status: 'FAILED', log: [...earlier, { time, level: 'ERROR', id, message }], streams: [] };
}

function warningEntry({ code, message, part }: Warning, time: number): LogEntry {
  return { time, level: 'WARNING', id: code, message: part ? `${part}: ${message}` : message };
}

async function outcomeOf(job: Job, nodeId: string, call: Call): Promise<RunOutcome> {
  if (!hasEnded(job.state)) {
    throw new UnavailableError(
      `The gateway is stopping. The job ${job.id} goes on: fetch it over REST, or call again.`,
    );
  }
  const time = job.finishedAt ?? Date.now();
  const warnings = job.warnings.map((warning) => warningEntry(warning, time));
  if (job.state === 'cancelled') return failed(REFUSAL_ID, `The job ${job.id} was cancelled.`, time, warnings);
  if (job.error) return failed(job.error.code, job.error.message, time, warnings);
  const documents = await downloadResults(job, call);
  const streams = documents.map((document, index) => ({
    ...document,
    nodeId,
    uuid: job.results[index]!.fileId,
  }));
  return { status: 'COMPLETED', log: warnings, streams };
}

/** Runs the job to its end. As with jadice server, a job that cannot be run is no fault, but FAILED. */
export async function run(element: XmlElement, call: Call): Promise<RunOutcome> {
  try {
    const { job, outputNodeId } = await submit(element, call);
    return await outcomeOf(await call.jobs.wait(call.caller, job, Infinity, call.signal), outputNodeId, call);
  } catch (error) {
    if (!(error instanceof DocgateError) || !isClientError(error.code)) throw error;
    call.caller.visit?.failed(error);
    return failed(REFUSAL_ID, `${error.code}: ${error.message}`, Date.now());
  }
}
