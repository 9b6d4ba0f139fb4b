import { isDeepStrictEqual } from 'node:util';
import { v7 as uuid } from 'uuid';
import { DocgateError } from '../errors.ts';
import type { Collection, Element, PageSequence, Source, Specification } from './collection.ts';
import type { ElementDraft, SequenceDraft, SpecificationDraft } from './drafts.ts';
import { fileIdsOf, sourcesOf, type Sources } from './sources.ts';

/** Makes drafts into the elements of a collection's next version. What it holds already is not asked for again. */
export class Revision {
  readonly now = new Date().toISOString();
  readonly #elements: Map<string, Element>;
  readonly #held: Map<string, Source>;
  readonly #heldIds: Set<string>;

  constructor(
    before: Collection | undefined,
    private readonly sources: Sources,
  ) {
    this.#elements = new Map(before?.elements.map((element) => [element.id, element]));
    this.#held = new Map(sourcesOf(before).map((source) => [source.contentURI, source]));
    this.#heldIds = fileIdsOf(before);
  }

  async elements(drafts: ElementDraft[]): Promise<Element[]> {
    const elements: Element[] = [];
    for (const draft of drafts) elements.push(await this.element(draft));
    return elements;
  }

  async element({ id = uuid(), metadata, ...draft }: ElementDraft): Promise<Element> {
    const former = this.#elements.get(id);
    const specification = await this.#specification(draft.specification, former?.specification);
    if (former?.specification.type === 'artifact' && !isDeepStrictEqual(specification, former.specification)) {
      throw new DocgateError(
        'CONFLICT',
        `The element ${id} is an artifact, whose specification never changes. Add another element instead.`,
      );
    }
    const originalId = former ? former.originalId : draft.originalId;
    const content = { id, tags: [...new Set(draft.tags)], metadata, specification, ...(originalId && { originalId }) };
    if (former && isDeepStrictEqual(former, { ...former, ...content })) return former;
    return { ...content, dateCreated: former?.dateCreated ?? this.now, dateModified: this.now };
  }

  async #specification(draft: SpecificationDraft, former: Specification | undefined): Promise<Specification> {
    if (draft.type === 'artifact') {
      const source = await this.#source(draft.contentURI, draft.headers);
      const same = former?.type === 'artifact' && former.fileId === source.fileId ? former : undefined;
      const mediaType = draft.mediaType ?? (same ?? (await this.sources.byId(source.fileId))).mediaType;
      // Another way to name the same file is no change.
      return { type: 'artifact', ...(same ?? source), mediaType };
    }
    if (draft.type !== 'compositePaged') return draft;
    const pageSequences: PageSequence[] = [];
    for (const sequence of draft.pageSequences) pageSequences.push(await this.#sequence(sequence));
    return { type: 'compositePaged', pageSequences };
  }

  async #sequence({ headers, ...draft }: SequenceDraft): Promise<PageSequence> {
    const { originalFileId } = draft;
    if (originalFileId && !this.#heldIds.has(originalFileId)) await this.sources.byId(originalFileId);
    return { ...draft, ...(await this.#source(draft.contentURI, headers)) };
  }

  async #source(contentURI: string, headers?: Record<string, string>): Promise<Source> {
    const { fileId, name } = this.#held.get(contentURI) ?? (await this.sources.byUri(contentURI, headers));
    return { contentURI, fileId, name };
  }
}
