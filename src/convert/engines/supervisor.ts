import { DocgateError, messageOf } from '../../errors.ts';
import { engineNews } from './engine-news.ts';
import type { Engine } from './engine.ts';
import { EngineHung, Instance } from './instance.ts';
import { engineMissing, ENGINES, findProgram, type EngineName } from './programs.ts';

// Generous, because a first start on a busy machine builds a profile and font caches.
const START_TIMEOUT = 60_000;
const PING_TIMEOUT = 5000;
// An engine that has just worked is not asked whether it works.
const REST = 2000;

export type StartReason = 'first' | 'failure' | 'worn';

/** What a format may do with the engines. */
export type Engines = Pick<Supervisor, 'use'>;

interface Running {
  instance: Instance;
  session: unknown;
  rest(): void;
  uses: number;
  lastUsed: number;
  /** Its failure has been told already. */
  failed?: boolean;
}

/** Starts engines on first use, keeps them warm, and replaces one that dies, hangs or has worked long enough. */
export class Supervisor {
  readonly #running = new Map<EngineName, Running>();
  readonly #turns = new Map<EngineName, Promise<unknown>>();
  readonly #tried = new Set<EngineName>();

  /** How long an engine may take over one use, in milliseconds. */
  timeout = Infinity;

  constructor(private readonly onStart: (engine: EngineName, reason: StartReason) => void = () => undefined) {}

  /**
   * Runs `work` with the engine to itself. A `DocgateError` from `work` is the document's fault and leaves the engine
   * running. After any other failure the engine is replaced and `work` is run once more, so it must be safe to repeat.
   */
  use<Session, T>(engine: Engine<Session>, work: (session: Session) => Promise<T>): Promise<T> {
    const done = (this.#turns.get(engine.name) ?? Promise.resolve()).then(() => this.#use(engine, work, true));
    this.#turns.set(
      engine.name,
      done.then(
        () => undefined,
        () => undefined,
      ),
    );
    return done;
  }

  /** Tells the engines that a job has ended. */
  rest(): void {
    for (const running of this.#running.values()) if (running.instance.alive) running.rest();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running.values()].map(({ instance }) => instance.kill()));
  }

  async #use<Session, T>(
    engine: Engine<Session>,
    work: (session: Session) => Promise<T>,
    mayRepeat: boolean,
  ): Promise<T> {
    const running = await this.#ready(engine);
    const { title } = ENGINES[engine.name];
    try {
      const value = await running.instance.watch(this.timeout, () => work(running.session as Session));
      engineNews.emit('news', engine.name, 'worked');
      return value;
    } catch (error) {
      engineNews.emit('news', engine.name, error instanceof DocgateError ? 'worked' : 'failed');
      if (error instanceof DocgateError) throw error;
      running.failed = true;
      await running.instance.kill();
      if (error instanceof EngineHung) {
        const message = `${title} gave ${error.message}. Simplify the file, or raise DOCGATE_ENGINE_TIMEOUT.`;
        throw new DocgateError('TIMEOUT', message);
      }
      if (mayRepeat) return await this.#use(engine, work, false);
      throw new DocgateError('INTERNAL', `${title} crashed twice on this file. Save it in another format.`, {
        cause: error,
      });
    } finally {
      running.uses++;
      running.lastUsed = Date.now();
    }
  }

  async #ready<Session>(engine: Engine<Session>): Promise<Running> {
    const running = this.#running.get(engine.name);
    const worn = running !== undefined && running.uses >= engine.maxUses;
    if (running && !worn && (await this.#answers(engine, running))) return running;
    if (running && !worn && !running.failed) engineNews.emit('news', engine.name, 'failed');
    await running?.instance.kill();
    this.#running.delete(engine.name);
    const started = await this.#start(engine, worn ? 'worn' : this.#tried.has(engine.name) ? 'failure' : 'first');
    this.#running.set(engine.name, started);
    return started;
  }

  async #answers<Session>(engine: Engine<Session>, { instance, session, lastUsed }: Running): Promise<boolean> {
    if (Date.now() - lastUsed < REST) return instance.alive;
    return instance
      .watch(PING_TIMEOUT, () => engine.ping(session as Session))
      .then(
        () => true,
        () => false,
      );
  }

  /** A failed start is not remembered: the next use tries again. */
  async #start<Session>(engine: Engine<Session>, reason: StartReason): Promise<Running> {
    const program = findProgram(engine.name);
    if (!program) throw engineMissing(engine.name);
    this.#tried.add(engine.name);
    this.onStart(engine.name, reason);
    engineNews.emit('news', engine.name, 'starting');
    const instance = new Instance(program);
    try {
      const session = await instance.watch(Math.min(START_TIMEOUT, this.timeout), () => engine.start(instance));
      engineNews.emit('news', engine.name, 'warm');
      return { instance, session, rest: (): void => engine.rest?.(session), uses: 0, lastUsed: Date.now() };
    } catch (error) {
      engineNews.emit('news', engine.name, 'failed');
      await instance.kill();
      if (error instanceof DocgateError) throw error;
      const { title, packages } = ENGINES[engine.name];
      const advice = engine.explain?.(instance.output) ?? `Run "docgate doctor", or reinstall ${packages}.`;
      const message = `${title} does not start (${messageOf(error)}). ${advice}`;
      throw new DocgateError('ENGINE_MISSING', message, { cause: error });
    }
  }
}
