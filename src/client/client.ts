import type { CollectionPage } from '../collections/collection-records.ts';
import type { Collection, Element } from '../collections/collection.ts';
import type { Tree } from '../collections/rules/run.ts';
import type { CallerView } from '../wire/caller.ts';
import type { CollectionTypeView } from '../wire/collection-type.ts';
import type { CollectionRequest, ElementRequest } from '../wire/collection.ts';
import type { DeliveryView } from '../wire/delivery.ts';
import type { JobView } from '../wire/job.ts';
import type { JobRequest } from '../wire/request.ts';
import type { StatisticsRange, StatisticsView } from '../wire/statistics.ts';
import type { TemplateView } from '../wire/template.ts';
import type { WorkerView } from '../wire/worker.ts';
import { Connection } from './connection.ts';
import type {
  CollectionListOptions,
  Document,
  ExportOptions,
  FileView,
  JobCounts,
  JobFilter,
  JobGroup,
  JobInput,
  JobListOptions,
  RequestOptions,
  SubmitOptions,
} from './options.ts';

export { RequestError } from './connection.ts';
export type * from './options.ts';

// Short enough for the proxies in between.
const WAIT_SECONDS = 30;

function jobPath(id: string, rest: string = ''): string {
  return `/v1/jobs/${encodeURIComponent(id)}${rest}`;
}

function collectionPath(id: string, ...rest: string[]): string {
  return `/v1/collections/${[id, ...rest].map(encodeURIComponent).join('/')}`;
}

function ifMatch(version: number | undefined): Record<string, string> {
  return version === undefined ? {} : { 'if-match': `"${version}"` };
}

function once(idempotencyKey: string | undefined): Record<string, string> {
  return idempotencyKey === undefined ? {} : { 'idempotency-key': idempotencyKey };
}

function bareFile({ name, content }: Document): RequestOptions {
  return { query: { name }, body: new Blob([content as Blob | string], { type: 'application/octet-stream' }) };
}

/** A client of the REST door, for Node and browsers alike. Whatever the gateway refuses throws a `RequestError`. */
export class DocgateClient extends Connection {
  upload(document: Document): Promise<FileView> {
    return this.json('POST', '/v1/files', bareFile(document));
  }

  async submit({ documents = [], idempotencyKey, ...request }: SubmitOptions): Promise<JobView> {
    const inputs = [...(request.inputs ?? [])];
    for (const document of documents) inputs.push({ fileId: (await this.upload(document)).fileId });
    return this.json('POST', '/v1/jobs', { json: { ...request, inputs }, headers: once(idempotencyKey) });
  }

  /** Adds a document, or an input such as a URL, to a job that was submitted as `open`. */
  addInput(id: string, input: Document | JobInput): Promise<JobView> {
    return this.json('POST', jobPath(id, '/inputs'), 'content' in input ? bareFile(input) : { json: input });
  }

  complete(id: string): Promise<JobView> {
    return this.json('POST', jobPath(id, '/complete'));
  }

  /** Waits for the job's end however long that takes. The answer's body is the result, or a ZIP of several. */
  async result(id: string, signal?: AbortSignal): Promise<Response> {
    for (;;) {
      const headers = { prefer: `wait=${WAIT_SECONDS}` };
      const response = await this.request('GET', jobPath(id, '/result'), { headers, signal });
      if (response.status !== 202) return response;
      await response.arrayBuffer();
    }
  }

  getJob(id: string): Promise<JobView> {
    return this.json('GET', jobPath(id));
  }

  listJobs(options: JobListOptions = {}, signal?: AbortSignal): Promise<{ jobs: JobView[]; next: string | null }> {
    return this.json('GET', '/v1/jobs', { query: options, signal });
  }

  countJobs(filter: JobFilter & { groupBy?: JobGroup } = {}, signal?: AbortSignal): Promise<JobCounts> {
    return this.json('GET', '/v1/job-counts', { query: filter, signal });
  }

  me(): Promise<CallerView> {
    return this.json('GET', '/v1/me');
  }

  statistics(range?: StatisticsRange, signal?: AbortSignal): Promise<StatisticsView> {
    return this.json('GET', '/v1/statistics', { query: { range }, signal });
  }

  async listWorkers(signal?: AbortSignal): Promise<WorkerView[]> {
    return (await this.json<{ workers: WorkerView[] }>('GET', '/v1/workers', { signal })).workers;
  }

  cancel(id: string): Promise<JobView> {
    return this.json('POST', jobPath(id, '/cancel'));
  }

  retry(id: string, parameters?: JobRequest['parameters'], callback?: JobRequest['callback']): Promise<JobView> {
    return this.json('POST', jobPath(id, '/retry'), { json: { parameters, callback } });
  }

  async deleteJob(id: string): Promise<void> {
    await this.request('DELETE', jobPath(id));
  }

  async listDeliveries(id: string): Promise<DeliveryView[]> {
    return (await this.json<{ deliveries: DeliveryView[] }>('GET', jobPath(id, '/deliveries'))).deliveries;
  }

  async listTemplates(): Promise<TemplateView[]> {
    return (await this.json<{ templates: TemplateView[] }>('GET', '/v1/templates')).templates;
  }

  async listCollectionTypes(): Promise<CollectionTypeView[]> {
    return (await this.json<{ collectionTypes: CollectionTypeView[] }>('GET', '/v1/collection-types')).collectionTypes;
  }

  createCollection(collection: CollectionRequest): Promise<Collection> {
    return this.json('POST', '/v1/collections', { json: collection });
  }

  listCollections(options: CollectionListOptions = {}, signal?: AbortSignal): Promise<CollectionPage> {
    return this.json('GET', '/v1/collections', { query: options, signal });
  }

  getCollection(id: string, signal?: AbortSignal): Promise<Collection> {
    return this.json('GET', collectionPath(id), { signal });
  }

  /** Refused with 412 if the collection has changed since its `version`. So are the methods below, where given one. */
  updateCollection(collection: CollectionRequest & Pick<Collection, 'id' | 'version'>): Promise<Collection> {
    return this.json('PUT', collectionPath(collection.id), { json: collection, headers: ifMatch(collection.version) });
  }

  async deleteCollection(id: string, version?: number): Promise<void> {
    await this.request('DELETE', collectionPath(id), { headers: ifMatch(version) });
  }

  addElement(id: string, element: ElementRequest, version?: number): Promise<Element> {
    return this.json('POST', collectionPath(id, 'elements'), { json: element, headers: ifMatch(version) });
  }

  /** Uploads a document as an artifact. */
  async addDocument(
    id: string,
    document: Document,
    more: Omit<ElementRequest, 'specification'> = {},
  ): Promise<Element> {
    const { fileId } = await this.upload(document);
    return this.addElement(id, { ...more, specification: { type: 'artifact', contentURI: `/v1/files/${fileId}` } });
  }

  updateElement(id: string, element: ElementRequest & Pick<Element, 'id'>, version: number): Promise<Element> {
    return this.json('PUT', collectionPath(id, 'elements', element.id), { json: element, headers: ifMatch(version) });
  }

  async deleteElement(id: string, elementId: string, version?: number): Promise<void> {
    await this.request('DELETE', collectionPath(id, 'elements', elementId), { headers: ifMatch(version) });
  }

  runEvent(id: string, elementId: string, name: string, version?: number): Promise<Element> {
    return this.json('POST', collectionPath(id, 'elements', elementId, 'events', name), { headers: ifMatch(version) });
  }

  getView(id: string, name: string, signal?: AbortSignal): Promise<Tree & { name: string }> {
    return this.json('GET', collectionPath(id, 'views', name), { signal });
  }

  /** Says that the element's marks fit its pages as they are converted now, after an export has stopped for them. */
  confirmMarks(id: string, elementId: string, version?: number): Promise<Element> {
    return this.json('POST', collectionPath(id, 'elements', elementId, 'confirm-marks'), { headers: ifMatch(version) });
  }

  exportCollection(id: string, { idempotencyKey, version, ...request }: ExportOptions = {}): Promise<JobView> {
    const headers = { ...ifMatch(version), ...once(idempotencyKey) };
    return this.json('POST', collectionPath(id, 'export'), { json: request, headers });
  }
}
