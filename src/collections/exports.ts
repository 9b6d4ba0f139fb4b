import { hasPages, type DossierPlan } from '../convert/export/plan.ts';
import { DocgateError } from '../errors.ts';
import type { Caller, Files, Job, Jobs, Submission } from '../jobs/index.ts';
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
    private readonly collections: { view(caller: Caller, id: string, name?: string): Promise<View> },
    private readonly jobs: Jobs,
    private readonly files: Files,
  ) {}

  async start(caller: Caller, id: string, request: ExportRequest): Promise<Job> {
    const { view: name, title, tableOfContents = true, expected, ...options } = request;
    const view = await this.collections.view(caller, id, name);
    const { metadata, id: collectionId } = view.collection;
    checkVersion(view.collection, expected);
    return this.files.receive(async (intake) => {
      const inputs = new ExportInputs(caller, this.files, intake);
      const sections = await new ExportSections(inputs, (other) => this.collections.view(caller, other)).of(view);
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
      };
      return this.jobs.submit(caller, { ...options, door: 'rest', inputs: inputs.finish(), dossier });
    });
  }
}
