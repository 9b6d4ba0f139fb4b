import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  driftError,
  firstReleaseMarks,
  fits,
  type BoundMarks,
  type DossierPlan,
  type LayoutCheck,
} from '../convert/export/plan.ts';
import { readJobFile } from '../sandbox/job-files.ts';
import type { Store } from '../store/store.ts';
import type { JobFolder } from './job-folder.ts';

// A converter has no database. Its worker tells it the layouts that are known, and stores those that it measures.

// In bytes, far above what the layouts of any collection take.
const MOST_MEASURED = 64 * 2 ** 20;

async function checkOf(marks: BoundMarks, store: Store, folder: JobFolder): Promise<LayoutCheck> {
  if (typeof marks.layout !== 'object') return marks;
  const { id, seenFileId } = marks.layout;
  const fingerprint = await store.layouts.fingerprint(id);
  if (fingerprint || !seenFileId) return { ...marks, fingerprint };
  if (!(await store.fileRecords.get(seenFileId))) return { ...marks, layout: 'unknown' };
  return { ...marks, seenPath: await folder.lend(store.files, seenFileId) };
}

export async function withLayoutChecks(plan: DossierPlan, store: Store, folder: JobFolder): Promise<DossierPlan> {
  const checks: LayoutCheck[] = [];
  for (const marks of plan.marks ?? firstReleaseMarks(plan.sections)) checks.push(await checkOf(marks, store, folder));
  return { ...plan, layouts: { checks, measuredPath: join(folder.workDir, 'layouts.json') } };
}

/** Throws if another worker has meanwhile measured one of the layouts, and found it different. */
export async function recordLayouts({ layouts }: DossierPlan, store: Store, folder: JobFolder): Promise<void> {
  if (!layouts || !existsSync(layouts.measuredPath)) return;
  const measured = JSON.parse(String(readJobFile(layouts.measuredPath, folder, MOST_MEASURED))) as Record<
    string,
    string
  >;
  for (const check of layouts.checks) {
    if (typeof check.layout !== 'object') continue;
    const fingerprint = measured[check.layout.id];
    if (fingerprint && !fits(check, await store.layouts.record(check.layout.id, fingerprint), fingerprint)) {
      throw driftError(check);
    }
  }
}
