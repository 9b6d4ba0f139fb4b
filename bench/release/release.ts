// This checkout against release 0.1.0, on the work of the other suites. Both run at once, and take turns.
import type { Row } from '../compare.ts';
import { sized } from '../size.ts';
import { commands } from './builds.ts';
import { commandRows, conversionRows } from './conversions.ts';
import { refusalRows } from './refusals.ts';
import { claimRows, doorRows, statusRows, storeRows } from './service.ts';

// At the tiny size one group is enough, since the other suites check the same work.
const GROUPS = sized(
  [conversionRows, commandRows, refusalRows, doorRows, statusRows, storeRows, claimRows],
  [doorRows],
);

export async function run(folder: string): Promise<Row[]> {
  const both = await commands();
  const rows: Row[] = [];
  for (const group of GROUPS) rows.push(...(await group(both, folder)));
  return rows;
}
