// This checkout against release 0.1.0, on the work of the other suites. Both run at once, and take turns.
import type { Row } from '../compare.ts';
import { commands } from './builds.ts';
import { conversionRows } from './conversions.ts';
import { serviceRows } from './service.ts';

export async function run(folder: string): Promise<Row[]> {
  const both = await commands();
  return [...(await conversionRows(both, folder)), ...(await serviceRows(both, folder))];
}
