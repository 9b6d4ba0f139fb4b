import { htmlOf } from '../../formats/web/mhtml.ts';
import { readSavedPage } from '../../formats/web/saved-page.ts';
import type { AddPassage, Source } from '../stored.ts';
import { readWithAssets } from './linked.ts';

export async function read(source: Source, add: AddPassage): Promise<void> {
  const saved = await readSavedPage(source.part, source.workspace.limits);
  await readWithAssets(await htmlOf(saved, source.part, source), saved.files, add);
}
