import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { suggest } from '../../convert/steps/nearest.ts';
import { DocgateError, messageOf } from '../../errors.ts';
import { packageFile } from '../../package-files.ts';
import type { CollectionType } from './collection-type.ts';
import { readTypeFile } from './type-file.ts';

export type { CollectionType, Field } from './collection-type.ts';

/** Throws with the faults of all its files. */
async function readFolder(folder: string): Promise<CollectionType[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    const message = `The folder of collection types ${folder} cannot be read: ${messageOf(error)}`;
    throw new DocgateError('INVALID_REQUEST', `${message}. Check DOCGATE_COLLECTION_TYPES_DIR.`);
  });
  const found = new Map<string, { path: string; type: CollectionType }>();
  const faults: string[] = [];
  for (const name of names.filter((one) => /^[^.].*\.ya?ml$/i.test(one)).sort()) {
    const path = join(folder, name);
    try {
      const type = readTypeFile(path, await readFile(path));
      const twin = found.get(type.id);
      if (twin) faults.push(`${path}: ${twin.path} has the id "${type.id}" too. Change one.`);
      found.set(type.id, { path, type });
    } catch (error) {
      faults.push(error instanceof DocgateError ? error.message : `${path}: ${messageOf(error)}`);
    }
  }
  if (faults.length > 0) throw new DocgateError('INVALID_REQUEST', faults.join('\n'));
  return [...found.values()].map(({ type }) => type);
}

export class CollectionTypes {
  readonly #types: Map<string, CollectionType>;

  private constructor(types: CollectionType[]) {
    this.#types = new Map(types.map((type) => [type.id, type]));
  }

  /** The types in `extraDir` add to the built-in ones, and override those of the same id. */
  static async load(extraDir?: string): Promise<CollectionTypes> {
    const folders = [packageFile('collection-types'), ...(extraDir ? [extraDir] : [])];
    return new CollectionTypes((await Promise.all(folders.map(readFolder))).flat());
  }

  list(): CollectionType[] {
    return [...this.#types.values()];
  }

  /** A stored collection may name a type that has gone. */
  find(id: string): CollectionType | undefined {
    return this.#types.get(id);
  }

  get(id: string): CollectionType {
    const type = this.find(id);
    if (type) return type;
    throw new DocgateError('NOT_FOUND', `There is no collection type "${id}". ${suggest(id, [...this.#types.keys()])}`);
  }
}
