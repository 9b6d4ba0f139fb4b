import type { EngineNews } from '../convert/engines/engine-news.ts';
import type { EngineName } from '../convert/engines/programs.ts';
import type { Conversion } from '../convert/flow/conversion.ts';
import type { Converted, ConverterEvent } from '../convert/report.ts';
import type { Failure } from '../errors.ts';

/** `cores` is the job's share of the worker's cores. It comes with the conversion, and alone when it has changed. */
export type ConverterOrder = { cores: number; conversion?: Conversion } | { clear: string };

/** What a converter process sends back for the `Conversion` it was sent. `cause` is for the log alone. */
export type ConverterMessage =
  | ConverterEvent
  | { type: 'started' }
  | { type: 'engineNews'; engine: EngineName; news: EngineNews }
  | { type: 'progress'; percent: number }
  | { type: 'converted'; converted: Converted }
  | { type: 'failed'; failure: Failure; cause: string };

/** What an attempt hears while its conversion runs. */
export type Report = Extract<ConverterMessage, { type: 'progress' | 'step' }>;
