import { hasPages, type DossierPlan } from '../convert/export/plan.ts';
import { DocgateError } from '../errors.ts';
import type { Caller, Files, Job, Jobs, Submission } from '../jobs/index.ts';
import type { Collections } from './collections.ts';
import { ExportInputs } from './export-inputs.ts';
import { ExportSections, type View } from './export-sections.ts';
import { checkVersion, type Expected } from './versions.ts';

type Passed = 'template' | 'parameters' | 'callback' | 'reference' | 'priority' | 'idempotencyKey';

export interface ExportRequest extends Pick<Submission, Passed> {
  view?: string;
  title?: string;
  tableOfContents?: boolean;
  expected?: Expected;
}

/** Freezes a view of a collection into an ordinary job. */
export class Exports {
  constructor(
    private readonly collections: Pick<Collections, 'view' | 'bindingsOf'>,
    private readonly jobs: Jobs,
    private readonly files: Files,
  ) {}

  async start(caller: Caller, id: string, request: ExportRequest): Promise<Job> {
    const { view: name, title, tableOfContents = true, expected, ...options } = request;
    const view = await this.#view(caller, id, name);
    const { metadata, id: collectionId } = view.collection;
    checkVersion(view.collection, expected);
    return this.files.receive(async (intake) => {
      const inputs = new ExportInputs(caller, this.files, intake);
      const outline = new ExportSections(inputs, (other) => this.#view(caller, other));
      const sections = await outline.of(view);
      if (!sections.some(hasPages)) {
        const message = `The view "${view.name}" of this collection has no pages. Add a document, or export another view.`;
        throw new DocgateError('CONFLICT', message);
      }
      const dossier: DossierPlan = {
        collectionId,
        title: title?.trim() || String(metadata.title ?? '').trim() || 'Collection',
        tableOfContents,
        metadata: Object.fromEntries(Object.entries(metadata).map(([key, value]) => [key, String(value)])),
        sections,
        marks: outline.marks,
        originals: inputs.originals,
      };
      return this.jobs.submit(caller, { ...options, door: 'rest', inputs: inputs.finish(), dossier });
    });
  }

  async #view(caller: Caller, id: string, name?: string): Promise<View> {
    const view = await this.collections.view(caller, id, name);
    return { ...view, bindings: this.collections.bindingsOf(view.collection) };
  }
}
