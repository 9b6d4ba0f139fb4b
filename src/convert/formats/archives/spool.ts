import { closeSync, openSync, writeFileSync } from 'node:fs';
import { checkLimit, type Limits } from '../../limits.ts';
import { runSevenZip } from './seven-zip-program.ts';

const BROKEN_END = /^(Unexpected end of archive|Headers Error|ERROR = Missing volume)/;

/** All that 7-Zip unpacks from one archive, entry after entry in one file. */
export class Spool {
  size = 0;
  /** For each entry that failed, and so may be short: where the next one starts. */
  readonly failures = new Map<string, number>();
  hasErrors = false;
  /** The archive does not end as it should, so there may have been more entries. */
  breaksOff = false;

  constructor(readonly path: string) {}

  /** Stops at the limit. `before` is what other spools of the same archive hold. */
  async fill(archive: string, switches: string[], limits: Limits, before = 0): Promise<void> {
    const file = openSync(this.path, 'w');
    try {
      await runSevenZip(['x', '-so', ...switches], archive, {
        onBytes: (bytes): void => {
          this.size += bytes.length;
          checkLimit(limits, 'maxUnpacked', before + this.size);
          writeFileSync(file, bytes);
        },
        onLine: (line): void => {
          this.hasErrors ||= /error/i.test(line);
          this.breaksOff ||= BROKEN_END.test(line);
          const name = /^ERROR: .*? : (.*)$/s.exec(line)?.[1];
          if (name !== undefined) this.failures.set(name, this.size);
        },
      });
    } finally {
      closeSync(file);
    }
  }
}
