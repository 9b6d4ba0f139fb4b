import { randomUUID } from 'node:crypto';
import { UnavailableError } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import type { Database } from '../database/database.ts';
import { addSecret, readSecret } from '../database/secrets.ts';
import type { Volume } from './file-store.ts';
import { MismatchError, type Judge, type Verdict } from './pairing-verdict.ts';

const NOT_YET = 'The database and the file store are new. The first "docgate serve" pairs them.';

/** The file store is not the database's, as when its volume is not mounted. Only the cause names places. */
export class UnpairedError extends UnavailableError {
  constructor(finding: string) {
    super('The file store is not available. Try again shortly.', { cause: new MismatchError(finding) });
  }
}

/** Keeps one random identity in both the database and the file store, and watches that they still agree. */
export class Pairing {
  #identity: string | undefined;
  #seenAt = 0;
  #settling: Promise<void> | undefined;
  #reported: string | undefined;

  constructor(
    private readonly database: Database,
    private readonly volume: Volume,
    private readonly judge: Judge,
    private readonly log: Logger,
  ) {}

  /** Throws unless the file store carries the identity that the database was last seen with. One small read at most. */
  async check(): Promise<void> {
    if (this.#identity) {
      if (performance.now() - this.#seenAt < this.volume.identityLifetime) return;
      if ((await this.volume.readIdentity()) === this.#identity) {
        this.#seenAt = performance.now();
        return;
      }
    }
    await this.checkBoth();
  }

  /** As `check`, but asks both of them now. */
  checkBoth(): Promise<void> {
    return (this.#settling ??= this.#settle().finally(() => (this.#settling = undefined)));
  }

  verdict(): Promise<Verdict> {
    return this.database.run((db) => this.judge.verdict(db));
  }

  /**
   * Pairs two that have no identity in common yet. The offer is committed first, so that after a crash the database
   * knows the identity in the file store for its own. The row of the pair makes all other processes wait.
   * `proven` is an identity of the file store that the database may take over.
   */
  async establish(proven?: string): Promise<void> {
    const offer = await this.database.transaction(async (db) => {
      await addSecret(db, 'pair-offer', randomUUID());
      return readSecret(db, 'pair-offer');
    });
    const paired = await this.database.transaction(async (db) => {
      const found = await this.volume.readIdentity();
      // Another database has come first.
      if (found && found !== offer && found !== proven) return false;
      const identity = found ?? offer;
      if (!identity || !(await addSecret(db, 'pair', identity))) return false;
      if (!found) await this.volume.writeIdentity(identity);
      return true;
    });
    if (paired) this.log.info({ files: this.volume.location }, 'database and file store paired');
  }

  /** On the operator's word. The identity is new, so that neither still fits its former partner. */
  async overrule(): Promise<void> {
    const identity = randomUUID();
    await this.database.transaction(async (db) => {
      await db.deleteFrom('secrets').where('name', 'in', ['pair', 'pair-offer']).execute();
      await addSecret(db, 'pair', identity);
      await this.volume.writeIdentity(identity);
    });
  }

  async #settle(): Promise<void> {
    let verdict = await this.verdict();
    if (verdict.kind === 'proven') {
      await this.establish(verdict.found);
      verdict = await this.verdict();
    }
    if (verdict.kind !== 'paired') this.#refuse(verdict);
    if (verdict.identity !== this.#identity) await this.volume.prepare();
    this.#identity = verdict.identity;
    this.#seenAt = performance.now();
    if (this.#reported) this.log.info('database and file store belong together');
    this.#reported = undefined;
  }

  #refuse(verdict: Verdict): never {
    this.#identity = undefined;
    const finding = 'message' in verdict ? verdict.message : NOT_YET;
    if (finding !== this.#reported) {
      if (finding === NOT_YET) this.log.info({ finding }, 'waiting for a gateway');
      else this.log.error({ finding }, 'database and file store do not belong together');
    }
    this.#reported = finding;
    throw new UnpairedError(finding);
  }
}
