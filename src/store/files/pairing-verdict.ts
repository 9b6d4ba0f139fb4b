import { DocgateError } from '../../errors.ts';
import type { Queries } from '../database/database.ts';
import { readSecret } from '../database/secrets.ts';
import { knownFiles } from './file-records.ts';
import { hasFile, IDENTITY_FILE, type Volume } from './file-store.ts';

// Enough to tell one store from another, and few enough for S3 to answer within moments.
const SAMPLE = 100;
/** So many files without a record are what crashes leave, however small the store. */
export const FEW_ORPHANS = 5;

/**
 * - `paired`: both carry the same identity.
 * - `proven`: the database has none yet, but it names these files, or it began to pair with them. `found`
 *   is the file store's, if it has one.
 * - `fresh`: neither has an identity or a file.
 * - `noFiles`: the database has a file store, and here is none.
 * - `strangers`: the file store is another database's.
 */
export type Verdict =
  | { kind: 'paired'; identity: string }
  | { kind: 'proven'; found: string | undefined }
  | { kind: 'fresh' }
  | { kind: 'noFiles' | 'strangers'; message: string };

const OVERRULE = 'If these two are meant to be a pair, run "docgate doctor --pair" (see docs/backup.md).';
const REMEDIES = {
  noFiles: 'Mount the volume, or correct DOCGATE_FILES_URL.',
  strangers: 'Correct DOCGATE_DATABASE_URL, DOCGATE_DATA_DIR or DOCGATE_FILES_URL, or restore the database first.',
};

/** The database and the file store do not belong together. The message is for the operator. */
export class MismatchError extends DocgateError {
  constructor(message: string) {
    super('CONFLICT', message);
  }
}

/** Decides whether a database and a file store belong together, and writes to neither. */
export class Judge {
  constructor(
    private readonly volume: Volume,
    private readonly databaseName: string,
  ) {}

  /** `db` is undefined for a database that does not exist yet. */
  async verdict(db: Queries | undefined): Promise<Verdict> {
    // The database first: a pairing reaches it last.
    const identity = db && (await readSecret(db, 'pair'));
    if (identity) return this.#byIdentity(identity);
    const verdict = await this.#byContent(db);
    // Another process may have paired them meanwhile, and begun to write.
    const latest = db && (await readSecret(db, 'pair'));
    return latest ? this.#byIdentity(latest) : verdict;
  }

  async #byIdentity(identity: string): Promise<Verdict> {
    const found = await this.volume.readIdentity();
    if (found === identity) return { kind: 'paired', identity };
    const expected = `The database has the identity ${identity}`;
    return found
      ? this.#mismatch('strangers', `${expected}, but the file store has ${found}.`)
      : this.#mismatch('noFiles', `${expected}, but the file store has none (no ${IDENTITY_FILE}).`);
  }

  async #byContent(db: Queries | undefined): Promise<Verdict> {
    const found = await this.volume.readIdentity();
    if (found && db && found === (await readSecret(db, 'pair-offer'))) return { kind: 'proven', found };
    const stored = await this.#sampleOfFiles();
    const recorded = db ? await sampleOfRecords(db) : [];
    if (!db || recorded.length === 0) {
      if (!found && stored.length === 0) return { kind: 'fresh' };
      const sign = found ? `has the identity ${found}` : 'holds files';
      return this.#mismatch('strangers', `The file store ${sign}, but the database is empty or another one.`);
    }
    if (!found && stored.length === 0) {
      return this.#mismatch('noFiles', 'The database names files, but the file store is empty.');
    }
    const present = (await Promise.all(recorded.map((id) => hasFile(this.volume, id)))).filter(Boolean).length;
    const known = stored.length > 0 ? (await knownFiles(db, stored)).size : 0;
    const unknown = stored.length - known;
    if (present > recorded.length / 2 && unknown <= Math.max(FEW_ORPHANS, known)) return { kind: 'proven', found };
    return this.#mismatch(
      'strangers',
      `In a sample, the file store has ${present} of the database's ${recorded.length} files, and the database names ${known} of the store's ${stored.length}.`,
    );
  }

  async #sampleOfFiles(): Promise<string[]> {
    const ids: string[] = [];
    for await (const batch of this.volume.list(Infinity)) if (ids.push(...batch) >= SAMPLE) break;
    return ids.slice(0, SAMPLE);
  }

  #mismatch(kind: keyof typeof REMEDIES, finding: string): Verdict {
    const subject = `The database (${this.databaseName}) and the file store (${this.volume.location}) do not belong together.`;
    return { kind, message: [subject, finding, 'Nothing was changed.', REMEDIES[kind], OVERRULE].join(' ') };
  }
}

/** The oldest and the newest, so that a folder which was used only for a while does not pass for the store. */
async function sampleOfRecords(db: Queries): Promise<string[]> {
  const ids = db
    .selectFrom('files')
    .select('id')
    .limit(SAMPLE / 2);
  const rows = [...(await ids.orderBy('id').execute()), ...(await ids.orderBy('id', 'desc').execute())];
  return [...new Set(rows.map(({ id }) => id))];
}
