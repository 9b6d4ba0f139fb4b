import { toCompanion } from '../../formats/web/companions.ts';
import { readMarkup } from '../../formats/web/html.ts';
import { assetsOf } from '../../parts/assets.ts';
import type { AddPassage, Source } from '../stored.ts';
import { readWithAssets } from './linked.ts';

export async function read(source: Source, add: AddPassage): Promise<void> {
  const { part } = source;
  await readWithAssets(await readMarkup(part, source), assetsOf(part).map(toCompanion), add);
}
