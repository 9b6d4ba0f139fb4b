import type { BoundMarks, Section } from '../convert/export/plan.ts';
import { DocgateError } from '../errors.ts';
import type { Binding } from '../store/collections/collection.ts';
import type { Collection, Element, PageSequence, ViewNode } from './collection.ts';
import type { ExportInputs } from './export-inputs.ts';
import { bindingFinder } from './marks.ts';

export interface View {
  collection: Collection;
  name: string;
  nodes: ViewNode[];
  bindings: Binding[];
}

/** The collection that a view's nodes belong to. */
interface Scope {
  collectionId: string;
  elements: Map<string, Element>;
  bindingsOf: (sequence: PageSequence) => Binding[];
}

// References can multiply a few small collections into any number of entries.
const MOST_ENTRIES = 50_000;
const DEEPEST = 64;
// Or a few entries into any size, which the gateway would hold and write out. In characters of JSON.
const LARGEST = 32 * 2 ** 20;

/** Turns a view, and the default views of the collections that it refers to, into the sections of a plan. */
export class ExportSections {
  /** The layouts that the sections made so far rely on. */
  readonly marks: BoundMarks[] = [];
  readonly #views = new Map<string, View>();
  #entries = 0;
  #size = 0;

  constructor(
    private readonly inputs: ExportInputs,
    private readonly defaultView: (collectionId: string) => Promise<View>,
  ) {}

  async of({ collection, nodes, bindings }: View, depth: number = 0): Promise<Section[]> {
    this.#size += JSON.stringify([collection, nodes]).length;
    if (this.#size > LARGEST) {
      const message = `The collections of an export may hold ${LARGEST / 2 ** 20} MiB, files aside, counted once for each reference. Export a smaller view.`;
      throw new DocgateError('LIMIT_EXCEEDED', message);
    }
    const elements = new Map(collection.elements.map((element) => [element.id, element]));
    return this.#level(nodes, { collectionId: collection.id, elements, bindingsOf: bindingFinder(bindings) }, depth);
  }

  async #level(nodes: ViewNode[], scope: Scope, depth: number): Promise<Section[]> {
    const sections: Section[] = [];
    for (const { title, elementId = '', children } of nodes) {
      const element = scope.elements.get(elementId);
      const sequences = element ? await this.#sequences(title, element, scope) : [];
      this.#entries += 1 + sequences.length;
      if (this.#entries > MOST_ENTRIES || depth >= DEEPEST) {
        const message = `An export may have ${MOST_ENTRIES} entries, on ${DEEPEST} levels. Export a smaller view.`;
        throw new DocgateError('LIMIT_EXCEEDED', message);
      }
      const referred =
        element?.specification.type === 'collectionReference'
          ? await this.of(await this.#referred(title, element.specification.collectionId), depth + 1)
          : [];
      sections.push({
        title,
        sequences,
        children: [...referred, ...(await this.#level(children, scope, depth + 1))],
      });
    }
    return sections;
  }

  async #sequences(title: string, { id, specification }: Element, scope: Scope): Promise<Section['sequences']> {
    if (specification.type === 'collectionReference') return [];
    if (specification.type === 'artifact') return [{ input: await this.inputs.addFile(title, specification) }];
    if (specification.type === 'embeddedArtifact')
      return [{ input: await this.inputs.addNote(title, specification.mediaType, specification.content) }];
    const sequences: Section['sequences'] = [];
    for (const sequence of specification.pageSequences) {
      const { pageIndices, rotation, bookmarks, annotations } = sequence;
      const input = await this.inputs.addFile(title, sequence);
      sequences.push({ input, pageIndices, rotation, bookmarks, annotations });
      const marked = [...(bookmarks ?? []), ...(annotations ?? [])].map(({ pageIndex }) => pageIndex);
      const pages = [...new Set([...(pageIndices ?? []), ...marked])];
      for (const { fileId, layout } of scope.bindingsOf(sequence)) {
        // Nothing tells whether old marks still fit once they are carried to another file.
        const old = fileId === sequence.fileId ? '0.1.0' : 'unknown';
        const element = { collectionId: scope.collectionId, id };
        this.marks.push({ input, title, element, pages, layout: layout ?? old });
      }
    }
    return sequences;
  }

  async #referred(title: string, id: string): Promise<View> {
    try {
      const view = this.#views.get(id) ?? (await this.defaultView(id));
      this.#views.set(id, view);
      return view;
    } catch (error) {
      if (!(error instanceof DocgateError) || error.code !== 'NOT_FOUND') throw error;
      throw new DocgateError(
        'CONFLICT',
        `"${title}" refers to the collection ${id}, which is gone. Delete the element.`,
      );
    }
  }
}
