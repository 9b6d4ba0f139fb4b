import { v7 as uuid } from 'uuid';
import type { DossierPlan } from '../convert/export/plan.ts';
import type { Caller, Job, Jobs, StoredFile } from '../jobs/index.ts';
import type { Logger } from '../logging.ts';
import type { Binding } from '../store/collections/collection.ts';
import type { Store } from '../store/store.ts';
import type { Collection, Element } from './collection.ts';
import { firstReleaseBindings, marksOf, sequencesIn } from './marks.ts';
import type { Sources } from './sources.ts';

const PDF = 'application/pdf';
// The parameters of `x2pdf` that move nothing on the pages of one input.
const HARMLESS = ['merge', 'onUnconvertible', 'contentsXml', 'proof'];
// A conversion that is older than this is not what a person has just checked.
const CHECKED_WITHIN = 3_600_000;

/** The bindings of a collection's next version, and those of them whose layout is yet to be measured. */
export interface Rebound {
  bindings: Binding[];
  added: Binding[];
}

function showsDefaultLayout({ template, inputs, parameters, results }: Job, { sha256 }: StoredFile): boolean {
  const alone = inputs.length === 1 && inputs[0]?.sha256 === sha256;
  const plain = Object.keys(parameters).every((name) => HARMLESS.includes(name));
  return template === 'x2pdf' && alone && plain && results[0]?.mediaType === PDF;
}

/** Binds each mark, when it is first saved, to the layout that its file then has. */
export class Bindings {
  constructor(
    private readonly store: Store,
    private readonly jobs: Jobs,
    private readonly log: Logger,
  ) {}

  of(collection: Collection): Binding[] {
    return this.store.collections.bindingsOf(collection) ?? firstReleaseBindings(collection.elements);
  }

  /** A mark keeps its binding for as long as it is there, unless it is one of the `confirmed` element's. */
  async next(
    caller: Caller,
    sources: Sources,
    before: Collection | undefined,
    after: Collection,
    confirmed?: Element,
  ): Promise<Rebound> {
    const former = before ? this.of(before) : [];
    const sequences = sequencesIn(after.elements);
    const staying = new Set(sequences.flatMap(marksOf));
    const renewed = new Set(sequencesIn(confirmed ? [confirmed] : []).flatMap(marksOf));
    const bindings = former
      .map((one) => ({ ...one, marks: one.marks.filter((mark) => staying.has(mark) && !renewed.has(mark)) }))
      .filter(({ marks }) => marks.length > 0);

    const bound = new Set(bindings.flatMap(({ marks }) => marks));
    const unbound = new Map<string, Set<string>>();
    for (const sequence of sequences) {
      for (const mark of marksOf(sequence).filter((one) => !bound.has(one))) {
        unbound.set(sequence.fileId, (unbound.get(sequence.fileId) ?? new Set<string>()).add(mark));
      }
    }

    const added: Binding[] = [];
    for (const [fileId, marks] of unbound) {
      const file = (await this.store.fileRecords.get(fileId)) ?? (await sources.byId(fileId));
      // A PDF is its own layout.
      if (file.mediaType === PDF) continue;
      const madeAt = Date.now();
      const earlier = former.filter((one) => one.fileId === fileId).map((one) => one.madeAt);
      const since = confirmed ? Math.max(madeAt - CHECKED_WITHIN, ...earlier) : 0;
      const seenFileId = await this.#lastSeen(caller, file, since);
      const same = seenFileId && bindings.find((one) => one.fileId === fileId && one.layout?.seenFileId === seenFileId);
      if (same) same.marks = [...same.marks, ...marks];
      else added.push({ fileId, madeAt, marks: [...marks], layout: { id: uuid(), seenFileId } });
    }
    return { bindings: [...bindings, ...added], added };
  }

  /** Only a worker opens documents, so a job takes each fingerprint. Failing that, the first export does. */
  async measure(caller: Caller, added: Binding[]): Promise<void> {
    for (const { fileId, layout } of added) {
      if (!layout) continue;
      const title = 'Marked pages';
      const dossier: DossierPlan = {
        title,
        tableOfContents: false,
        metadata: {},
        sections: [{ title, sequences: [{ input: 0 }], children: [] }],
        marks: [{ input: 0, title, layout }],
      };
      const inputs = [{ fileId: layout.seenFileId ?? fileId }];
      // This job takes the whole file, so a warning of the proofreader could quote what the marks redact.
      const parameters = { proof: 'off' };
      await this.jobs
        .submit(caller, {
          door: 'rest',
          template: 'x2pdf',
          reference: 'Layout for a collection',
          inputs,
          parameters,
          dossier,
        })
        .catch((err: unknown) => this.log.warn({ err, fileId }, 'layout left to the first export'));
    }
  }

  /** The PDF that the client last had made of the file, which is where it has measured its marks. */
  async #lastSeen(caller: Caller, file: StoredFile, since: number): Promise<string | undefined> {
    for (const id of await this.store.layouts.jobsWith(caller.name, file, since)) {
      const job = await this.store.jobs.get(id);
      const pdfId = job && showsDefaultLayout(job, file) ? job.results[0]?.fileId : undefined;
      if (pdfId && (await this.store.fileRecords.get(pdfId))) return pdfId;
    }
    return undefined;
  }
}
