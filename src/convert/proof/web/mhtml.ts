import { documentsOf } from '../../formats/web/mhtml.ts';
import { readSavedPage } from '../../formats/web/saved-page.ts';
import type { AddPassage, Source } from '../stored.ts';
import { readWithAssets } from './linked.ts';

export async function read(source: Source, add: AddPassage): Promise<void> {
  const saved = await readSavedPage(source.part, source.workspace.limits);
  const documents = await documentsOf(saved, source.part, source);
  for (const html of documents.values()) await readWithAssets(html, saved.files, add);
}
