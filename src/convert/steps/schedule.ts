// Overlaps the work on a job's parts. LibreOffice and Chromium are processes of their own, so while they print, the
// converter's thread can go on with other parts. Only one task at a time has that thread, until it ends or waits for an
// engine. So no two pictures are ever decoded at once, and memory stays near what one part after another takes.
import { DocgateError } from '../../errors.ts';
import type { Engine } from '../engines/engine.ts';
import type { EngineName } from '../engines/programs.ts';
import type { Engines } from '../engines/supervisor.ts';

// One document in the engine, and the next one ready for it.
const MOST_AT_AN_ENGINE = 2;

/** Lets a task have the thread. */
type Turn = () => void;

export class Schedule {
  /** The tasks that have not begun, in order, by the engine that they will need. */
  readonly #planned = new Map<EngineName | undefined, Set<Turn>>();
  /** Those that have heard from their engine, and one whose result is asked for. */
  readonly #due: Turn[] = [];
  readonly #atEngine = new Map<EngineName, number>();
  readonly #begun: Promise<unknown>[] = [];
  #threadIsTaken = false;
  #worksAhead = true;
  #closed = false;

  constructor(
    private readonly engines: Engines,
    private readonly cores: () => number,
  ) {}

  /**
   * Plans a task, and gives the function that asks for its result. With one core, a task begins only when that is
   * called. With more it may begin earlier, so until then it must change nothing that another task reads.
   */
  add<T>(engine: EngineName | undefined, work: (engines: Engines) => Promise<T>): () => Promise<T> {
    const planned = this.#planned.get(engine) ?? new Set();
    this.#planned.set(engine, planned);
    let begin: Turn = () => undefined;
    const result = new Promise<T>((resolve) => (begin = (): void => resolve(this.#run(work))));
    // The error is for whoever asks.
    result.catch(() => undefined);
    planned.add(begin);
    return () => {
      if (planned.delete(begin)) this.#due.push(begin);
      this.#passThread();
      return result;
    };
  }

  /** From now on, a task begins only when its result is asked for. */
  stopWorkingAhead(): void {
    this.#worksAhead = false;
  }

  /** Lets the tasks that nobody asks for run, as far as there are cores for them, and waits for their end. */
  async finish(): Promise<void> {
    this.#passThread();
    for (const task of this.#begun) await task.catch(() => undefined);
  }

  /** Begins nothing more, and waits for what has begun, since that uses the job's folder and the engines. */
  async close(): Promise<void> {
    this.#closed = true;
    this.stopWorkingAhead();
    await this.finish();
  }

  #run<T>(work: (engines: Engines) => Promise<T>): Promise<T> {
    const run = async (): Promise<T> => {
      try {
        return await work({ use: (engine, use) => this.#waitFor(engine, use) });
      } catch (error) {
        // It may well end the job.
        this.stopWorkingAhead();
        throw error;
      } finally {
        await this.#leaveThread();
      }
    };
    const task = run();
    this.#begun.push(task);
    return task;
  }

  async #waitFor<Session, T>(engine: Engine<Session>, use: (session: Session) => Promise<T>): Promise<T> {
    const unlessClosed = (session: Session): Promise<T> => {
      if (this.#closed) throw new DocgateError('INTERNAL', 'The job has failed before this part had its turn.');
      return use(session);
    };
    this.#count(engine.name, 1);
    try {
      const answer = this.engines.use(engine, unlessClosed);
      void this.#leaveThread();
      return await answer;
    } finally {
      this.#count(engine.name, -1);
      await new Promise<void>((resume) => {
        this.#due.push(resume);
        this.#passThread();
      });
    }
  }

  #count(engine: EngineName, change: number): void {
    this.#atEngine.set(engine, (this.#atEngine.get(engine) ?? 0) + change);
  }

  async #leaveThread(): Promise<void> {
    // Messages to and from the engines go first, or these would idle until the next task lets go.
    if (this.#atEngine.size > 0) await new Promise(setImmediate);
    this.#threadIsTaken = false;
    this.#passThread();
  }

  #passThread(): void {
    if (this.#threadIsTaken) return;
    // The engines take longest, so they are kept busy before anything else is done.
    const turn = this.#takeForEngine() ?? this.#due.shift() ?? this.#takePlanned(undefined);
    this.#threadIsTaken = turn !== undefined;
    turn?.();
  }

  #takeForEngine(): Turn | undefined {
    for (let load = 0; load < MOST_AT_AN_ENGINE; load++) {
      for (const engine of this.#planned.keys()) {
        const turn = engine && (this.#atEngine.get(engine) ?? 0) === load ? this.#takePlanned(engine) : undefined;
        if (turn) return turn;
      }
    }
    return undefined;
  }

  #takePlanned(engine: EngineName | undefined): Turn | undefined {
    if (!this.#worksAhead || this.cores() === 1) return undefined;
    const planned = this.#planned.get(engine);
    const [first] = planned ?? [];
    if (first) planned?.delete(first);
    return first;
  }
}
