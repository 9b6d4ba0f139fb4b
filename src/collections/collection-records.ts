import { validate as isUuid } from 'uuid';
import { mayOpen, maySee, ownerFor, type Caller } from '../access/caller.ts';
import { DocgateError } from '../errors.ts';
import type { Difference } from '../store/collections/collection-store.ts';
import type { Store } from '../store/store.ts';
import { pause } from '../timing.ts';
import type { Bindings } from './bindings.ts';
import type { Collection, CollectionSummary, Element } from './collection.ts';
import { elementOf } from './elements.ts';
import { fileIdsOf, type Sources } from './sources.ts';
import { checkVersion, type Expected } from './versions.ts';

// How long a change keeps giving way to others.
const PATIENCE = 30_000;
const LONGEST_PAUSE = 400;
const MOST_NAMED = 10;

export interface CollectionQuery {
  typeId?: string;
  state?: string;
  limit: number;
  cursor?: string;
}

export interface CollectionPage {
  collections: CollectionSummary[];
  next: string | null;
}

function unknown(id: string): DocgateError {
  return new DocgateError('NOT_FOUND', `There is no collection ${id}. It may have been deleted.`);
}

function placeOf(cursor: string): { createdAt: number; id: string } {
  const [, time, id] = /^(\d{1,15})_([\da-f-]{36})$/.exec(cursor) ?? [];
  if (id) return { createdAt: Number(time), id };
  throw new DocgateError('INVALID_REQUEST', 'The cursor is not valid. Use the "next" of the page before.');
}

function referencesOf(collection: Collection | undefined): Set<string> {
  const specifications = (collection?.elements ?? []).map((element) => element.specification);
  return new Set(specifications.flatMap((one) => (one.type === 'collectionReference' ? [one.collectionId] : [])));
}

function difference(before: Set<string>, after: Set<string>): Difference {
  return { added: [...after].filter((id) => !before.has(id)), removed: [...before].filter((id) => !after.has(id)) };
}

/** Reads and writes whole collections, each for those who may see it. */
export class CollectionRecords {
  constructor(
    private readonly store: Store,
    private readonly bindings: Bindings,
  ) {}

  async get(caller: Caller, id: string): Promise<Collection> {
    const collection = isUuid(id) ? await this.store.collections.get(id.toLowerCase()) : undefined;
    if (!collection || !mayOpen(caller, { client: collection.createdBy }, { collectionId: id })) throw unknown(id);
    return collection;
  }

  async list(caller: Caller, { cursor, limit, ...filter }: CollectionQuery): Promise<CollectionPage> {
    const after = cursor === undefined ? undefined : placeOf(cursor);
    const found = await this.store.collections.list({ ...filter, client: ownerFor(caller), after, limit: limit + 1 });
    const last = found.length > limit ? found[limit - 1] : undefined;
    return { collections: found.slice(0, limit), next: last ? `${Date.parse(last.dateCreated)}_${last.id}` : null };
  }

  /** False if another change came first. */
  async save(
    caller: Caller,
    before: Collection | undefined,
    after: Collection,
    sources: Sources,
    confirmed?: Element,
  ): Promise<boolean> {
    const references = difference(referencesOf(before), referencesOf(after));
    for (const id of references.added) {
      if (id === after.id) throw new DocgateError('CONFLICT', 'A collection cannot refer to itself: that is a cycle.');
      const owner = await this.store.collections.ownerOf(id);
      if (!owner || !mayOpen(caller, owner, { collectionId: id })) throw unknown(id);
    }
    const files = difference(fileIdsOf(before), fileIdsOf(after));
    const uploads = sources.uploads.filter(({ fileId }) => files.added.includes(fileId));
    const { bindings, added } = await this.bindings.next(caller, sources, before, after, confirmed);
    const gone = await this.store.collections.save(after, {
      files,
      references,
      uploads,
      intake: sources.intake,
      bindings,
    });
    if (!gone) return false;
    await this.bindings.measure(caller, added);
    await this.#removeBytes(gone);
    return true;
  }

  /** If another change comes first, `edit` is run again on the outcome of that. */
  async change(
    caller: Caller,
    id: string,
    expected: Expected,
    sources: Sources,
    edit: (before: Collection) => Promise<Collection>,
    confirmedId?: string,
  ): Promise<Collection> {
    let deadline: number | undefined;
    for (let longest = 10; ; longest = Math.min(longest * 2, LONGEST_PAUSE)) {
      const before = await this.get(caller, id);
      checkVersion(before, expected);
      const after = await edit(before);
      const confirmed = confirmedId === undefined ? undefined : elementOf(after, confirmedId);
      if (await this.save(caller, before, after, sources, confirmed)) return after;
      deadline ??= Date.now() + PATIENCE;
      if (Date.now() > deadline) {
        throw new DocgateError('BUSY', `The collection ${id} is being changed by too many at once. Try again shortly.`);
      }
      await pause(Math.random() * longest);
    }
  }

  async remove(caller: Caller, id: string, expected: Expected): Promise<void> {
    if (!isUuid(id)) throw unknown(id);
    const gone = await this.store.collections.remove(id.toLowerCase(), (found, referrers) => {
      if (!mayOpen(caller, found, { collectionId: id })) throw unknown(id);
      checkVersion(found, expected);
      if (referrers.length === 0) return;
      const names = [
        ...new Set(referrers.map((one) => (maySee(caller, one) ? one.id : 'one that only an admin can change'))),
      ];
      const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
      throw new DocgateError(
        'CONFLICT',
        `Other collections refer to ${id}: ${names.slice(0, MOST_NAMED).join(', ')}${more}. Remove those references first.`,
      );
    });
    if (!gone) throw unknown(id);
    await this.#removeBytes(gone);
  }

  async #removeBytes(fileIds: string[]): Promise<void> {
    // The change is made. What cannot be removed is an orphan for the sweeper.
    for (const id of fileIds) await this.store.files.remove(id).catch(() => undefined);
  }
}
