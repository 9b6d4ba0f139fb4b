import { v7 as uuid } from 'uuid';
import { DocgateError } from '../errors.ts';
import type { Caller, Intake, Jobs, Upload } from '../jobs/index.ts';
import type { Inputs } from '../jobs/inputs.ts';
import type { Logger } from '../logging.ts';
import type { Binding } from '../store/collections/collection.ts';
import type { Store } from '../store/store.ts';
import { Bindings } from './bindings.ts';
import { CollectionRecords, type CollectionPage, type CollectionQuery } from './collection-records.ts';
import type { Collection, Element } from './collection.ts';
import type { CollectionDraft, ElementDraft } from './drafts.ts';
import { checkIds, checkUnchanged, draftFromRule, elementOf, takenId } from './elements.ts';
import { Revision } from './revision.ts';
import type { Rules } from './rules/rules.ts';
import type { Tree } from './rules/run.ts';
import { Sources } from './sources.ts';
import type { CollectionTypes } from './types/collection-types.ts';
import { enforce } from './types/enforce.ts';
import type { Expected } from './versions.ts';

/** Who changes which collection, and on what condition. */
export interface Change {
  caller: Caller;
  id: string;
  expected: Expected;
}

export interface ChangedElement {
  collection: Collection;
  element: Element;
}

export interface CollectionParts {
  store: Store;
  inputs: Inputs;
  jobs: Jobs;
  log: Logger;
  types: CollectionTypes;
  rules: Rules;
  /** The gateway's public URL, by which links to its own files are told. */
  base: string;
}

type Edit = (before: Collection, revision: Revision) => Promise<Partial<Collection>>;

/** All that a client can do with collections, but export them. */
export class Collections {
  readonly #records: CollectionRecords;
  readonly #bindings: Bindings;

  constructor(private readonly parts: CollectionParts) {
    this.#bindings = new Bindings(parts.store, parts.jobs, parts.log);
    this.#records = new CollectionRecords(parts.store, this.#bindings);
  }

  get(caller: Caller, id: string): Promise<Collection> {
    return this.#records.get(caller, id);
  }

  list(caller: Caller, query: CollectionQuery): Promise<CollectionPage> {
    return this.#records.list(caller, query);
  }

  /** Without a name, the first view of the collection's type. */
  async view(caller: Caller, id: string, name?: string): Promise<Tree & { collection: Collection; name: string }> {
    const collection = await this.get(caller, id);
    return { collection, ...(await this.parts.rules.view(this.parts.types.get(collection.typeId), collection, name)) };
  }

  /** The layouts on which the marks were made, for a collection as `get` or `view` gave it. */
  bindingsOf(collection: Collection): Binding[] {
    return this.#bindings.of(collection);
  }

  async create(
    caller: Caller,
    { id = uuid(), typeId, state, metadata, elements = [] }: CollectionDraft,
  ): Promise<Collection> {
    const known = this.parts.types.list().map((type) => type.id);
    if (!known.includes(typeId)) {
      throw new DocgateError(
        'INVALID_REQUEST',
        `There is no collection type "${typeId}". Use one of: ${known.join(', ')}.`,
      );
    }
    caller.visit?.note({ collectionId: id, owner: caller.name });
    return this.#receive(caller, async (sources) => {
      const revision = new Revision(undefined, sources);
      const head = { id, typeId, state, createdBy: caller.name, dateCreated: revision.now, dateModified: revision.now };
      const made = this.#checked(undefined, {
        ...head,
        version: 1,
        metadata,
        elements: await revision.elements(elements),
      });
      await this.#records.save(caller, undefined, made, sources);
      return made;
    });
  }

  replace(change: Change, { id, typeId, state, metadata, elements }: CollectionDraft): Promise<Collection> {
    return this.#change(change, async (before, revision) => {
      checkUnchanged('id', id, before.id);
      checkUnchanged('typeId', typeId, before.typeId);
      return { state, metadata, elements: elements ? await revision.elements(elements) : before.elements };
    });
  }

  remove({ caller, id, expected }: Change): Promise<void> {
    return this.#records.remove(caller, id, expected);
  }

  addElement(change: Change, draft: ElementDraft): Promise<ChangedElement> {
    return this.#receive(change.caller, (sources) => this.#add(change, draft, sources));
  }

  /** Adds an upload as an artifact. */
  async addFile(
    change: Change,
    file: { name: string; upload: Upload },
    draft: Omit<ElementDraft, 'specification'>,
  ): Promise<ChangedElement> {
    const sources = this.#sources(change.caller, file.upload.intake);
    const contentURI = `/v1/files/${(await sources.take(file)).fileId}`;
    return this.#add(change, { ...draft, specification: { type: 'artifact', contentURI } }, sources);
  }

  replaceElement(change: Change, id: string, draft: ElementDraft): Promise<ChangedElement> {
    return this.#rewrite(change, id, () => Promise.resolve(draft), false);
  }

  runEvent(change: Change, id: string, name: string): Promise<ChangedElement> {
    const { rules, types } = this.parts;
    const run = async (before: Collection, element: Element): Promise<ElementDraft> =>
      draftFromRule(name, await rules.event(types.get(before.typeId), before, element, name));
    return this.#rewrite(change, id, run, true);
  }

  /** Binds the element's marks to the layout that its files have now. */
  async confirmMarks({ caller, id, expected }: Change, elementId: string): Promise<ChangedElement> {
    const raise = (before: Collection): Promise<Collection> =>
      Promise.resolve({ ...before, version: before.version + 1, dateModified: new Date().toISOString() });
    const collection = await this.#receive(caller, (sources) =>
      this.#records.change(caller, id, expected, sources, raise, elementId),
    );
    return { collection, element: elementOf(collection, elementId) };
  }

  removeElement(change: Change, id: string): Promise<Collection> {
    return this.#change(change, (before) => {
      const element = elementOf(before, id);
      return Promise.resolve({ elements: before.elements.filter((one) => one !== element) });
    });
  }

  async #add(change: Change, { id = uuid(), ...draft }: ElementDraft, sources: Sources): Promise<ChangedElement> {
    change.caller.visit?.note({ elementId: id });
    const collection = await this.#apply(change, sources, async (before, revision) => {
      if (before.elements.some((one) => one.id === id)) throw takenId(id);
      return { elements: [...before.elements, await revision.element({ ...draft, id })] };
    });
    return { collection, element: elementOf(collection, id) };
  }

  async #rewrite(
    change: Change,
    id: string,
    draftOf: (before: Collection, element: Element) => Promise<ElementDraft>,
    byRule: boolean,
  ): Promise<ChangedElement> {
    const edit: Edit = async (before, revision) => {
      const former = elementOf(before, id);
      const draft = await draftOf(before, former);
      checkUnchanged('id', draft.id, former.id);
      const element = await revision.element({ ...draft, id: former.id });
      return { elements: before.elements.map((one) => (one === former ? element : one)) };
    };
    const collection = await this.#change(change, edit, byRule);
    return { collection, element: elementOf(collection, id) };
  }

  #change(change: Change, edit: Edit, byRule?: boolean): Promise<Collection> {
    return this.#receive(change.caller, (sources) => this.#apply(change, sources, edit, byRule));
  }

  #apply({ caller, id, expected }: Change, sources: Sources, edit: Edit, byRule?: boolean): Promise<Collection> {
    return this.#records.change(caller, id, expected, sources, async (before) => {
      const revision = new Revision(before, sources);
      const after = {
        ...before,
        ...(await edit(before, revision)),
        version: before.version + 1,
        dateModified: revision.now,
      };
      return this.#checked(before, after, byRule);
    });
  }

  #checked(before: Collection | undefined, after: Collection, byRule: boolean = false): Collection {
    checkIds(after);
    return enforce(this.parts.types.get(after.typeId), before, after, { byRule });
  }

  #receive<T>(caller: Caller, work: (sources: Sources) => Promise<T>): Promise<T> {
    return this.parts.inputs.receive((intake) => work(this.#sources(caller, intake)));
  }

  #sources(caller: Caller, intake: Intake): Sources {
    return new Sources(this.parts.inputs, this.parts.base, caller, intake);
  }
}
