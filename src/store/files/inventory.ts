import type { FileRecords } from './file-records.ts';
import { hasFile, type FileStore } from './file-store.ts';
import { FEW_ORPHANS } from './pairing-verdict.ts';

// Crashes leave far less. Half a day's files of a week's are more.
const PLAUSIBLE_SHARE = 0.05;

export interface Survey {
  files: number;
  /** The ids of the files that no record names. */
  orphans: string[];
}

/** Whether there are more orphans than crashes explain, as when the database is older than the files. */
export function isImplausible({ files, orphans }: Survey): boolean {
  return orphans.length > Math.max(FEW_ORPHANS, files * PLAUSIBLE_SHARE);
}

/** Compares the database's records with the file store's files, by id. It changes neither. */
export class Inventory {
  constructor(
    private readonly records: FileRecords,
    private readonly files: FileStore,
  ) {}

  async survey(writtenBefore: number = Infinity): Promise<Survey> {
    const survey: Survey = { files: 0, orphans: [] };
    for await (const ids of this.files.list(writtenBefore)) {
      const known = await this.records.known(ids);
      survey.files += ids.length;
      survey.orphans.push(...ids.filter((id) => !known.has(id)));
    }
    return survey;
  }

  /** The ids of the records whose bytes are not there. */
  async missing(): Promise<string[]> {
    const stored = new Set<string>();
    for await (const ids of this.files.list(Infinity)) for (const id of ids) stored.add(id);
    const missing: string[] = [];
    for await (const id of this.records.ids()) {
      // A running gateway may have added or removed it since the list was made.
      if (!stored.has(id) && !(await hasFile(this.files, id)) && (await this.records.get(id))) missing.push(id);
    }
    return missing;
  }
}
