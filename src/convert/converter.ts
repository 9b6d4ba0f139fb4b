import { countCores } from '../cores.ts';
import { Supervisor } from './engines/supervisor.ts';
import type { Conversion } from './flow/conversion.ts';
import { runFlow } from './flow/run.ts';
import { preloadFormats } from './formats/registry.ts';
import type { Converted, ConverterEvent, ProgressListener } from './report.ts';

/** Long-lived, for one conversion at a time. */
export class Converter {
  /** How many cores a conversion may keep busy. A worker changes it as other jobs come and go. */
  cores = countCores();
  readonly #engines: Supervisor;
  #running: Promise<unknown> = Promise.resolve();

  constructor(private readonly onEvent: (event: ConverterEvent) => void = () => undefined) {
    this.#engines = new Supervisor((engine, reason) => onEvent({ type: 'engine', engine, reason }));
  }

  /** Throws a `DocgateError` for a fault of the input. */
  convert(conversion: Conversion, onProgress: ProgressListener = () => undefined): Promise<Converted> {
    const converted = this.#running.then(() =>
      runFlow(conversion, this.#engines, () => this.cores, onProgress, this.onEvent),
    );
    this.#running = converted.catch(() => undefined).then(() => this.#engines.rest());
    return converted;
  }

  /** Loads what nearly every conversion needs. */
  async start(): Promise<void> {
    await import('./steps/merge/assemble.ts');
  }

  /** Loads the common formats, so that no conversion need wait for them. */
  warm(): Promise<void> {
    return preloadFormats();
  }

  /** Settles once the conversion in hand has ended and the engines are gone. */
  async close(): Promise<void> {
    await this.#running;
    await this.#engines.close();
  }
}
