import { computed, signal } from '@preact/signals';
import type { Collection } from '../../collections/collection.ts';
import { api, hasStatus, isUnauthorized, signOut } from '../api/session.ts';
import { explain } from '../ui/format.ts';
import { getCollection, ifMatch, pathOf } from './requests.ts';

export type Change = (collection: Collection) => Collection;

const STALE = 'The collection was changed elsewhere, and has been loaded again.';

function isStale(error: unknown): boolean {
  return hasStatus(error, 412);
}

function applied(changes: Change[], collection: Collection): Collection {
  return changes.reduce((changed, change) => change(changed), collection);
}

/** A collection whose changes show at once, and are saved one after another. */
export class Draft {
  readonly saved;
  readonly shown;
  /** Why the last changes were given up. */
  readonly refusal = signal<string | undefined>(undefined);
  readonly #waiting = signal<Change[]>([]);
  #last = Promise.resolve(true);

  constructor(
    collection: Collection,
    private readonly onRefused: () => void,
  ) {
    this.saved = signal(collection);
    this.shown = signal(collection);
  }

  readonly saving = computed(() => this.#waiting.value.length > 0);

  /** Tells whether it was saved. Changes made while a save is under way go together in the next. */
  change(change: Change): Promise<boolean> {
    this.shown.value = change(this.shown.value);
    this.#waiting.value = [...this.#waiting.value, change];
    return (this.#last = this.#last.then((earlier) => {
      const changes = this.#waiting.value;
      if (!changes.includes(change)) return earlier;
      return this.#save(changes, (saved) =>
        api().json('PUT', pathOf(saved.id), { json: applied(changes, saved), headers: ifMatch(saved) }),
      );
    }));
  }

  runEvent(elementId: string, name: string): Promise<boolean> {
    return this.#post('elements', elementId, 'events', name);
  }

  confirmMarks(elementId: string): Promise<boolean> {
    return this.#post('elements', elementId, 'confirm-marks');
  }

  #post(...path: string[]): Promise<boolean> {
    return (this.#last = this.#last.then(() =>
      this.#save([], async (saved) => {
        await api().json('POST', pathOf(saved.id, ...path), { headers: ifMatch(saved) });
        return getCollection(saved.id);
      }),
    ));
  }

  /** Asks for something of the collection exactly as it was seen: never after a change that was refused unnoticed. */
  async whenSaved<T>(ask: (saved: Collection, headers: Record<string, string>) => Promise<T>): Promise<T> {
    while (this.saving.value) await this.#last;
    if (this.refusal.value) throw new Error(`${this.refusal.value} Check the pages, and dismiss that notice first.`);
    try {
      return await ask(this.saved.value, ifMatch(this.saved.value));
    } catch (error) {
      if (!isStale(error)) throw error;
      await this.#startOver();
      throw new Error(`${STALE} Check its pages first.`, { cause: error });
    }
  }

  /** Later changes count pages as the refused one left them, so they go too. */
  async #startOver(): Promise<void> {
    this.saved.value = await getCollection(this.saved.value.id).catch(() => this.saved.value);
    this.#waiting.value = [];
    this.shown.value = this.saved.value;
    this.onRefused();
  }

  async #save(changes: Change[], send: (saved: Collection) => Promise<Collection>): Promise<boolean> {
    try {
      this.saved.value = await send(this.saved.value);
      this.#waiting.value = this.#waiting.value.slice(changes.length);
      this.shown.value = applied(this.#waiting.value, this.saved.value);
      return true;
    } catch (error) {
      if (isUnauthorized(error)) signOut();
      await this.#startOver();
      this.refusal.value = `Your last change was not saved. ${isStale(error) ? STALE : explain(error)}`;
      return false;
    }
  }
}
