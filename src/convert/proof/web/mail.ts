// Proofreads a mail's own pages: its bodies against the pages, and for MIME a second reading against the first.
import type { FilePart, OwnText } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import { findDifferences, report, type Finding } from '../proofread.ts';
import type { Passage, StoredText } from '../stored.ts';
import { readHtml } from './html.ts';
import type { SecondReading } from './second-reader.ts';

const NOTHING_MORE: SecondReading = { passages: [], files: [] };

function passagesOf({ bodies }: OwnText): Passage[] {
  const passages: Passage[] = [];
  for (const body of bodies) {
    if ('html' in body) readHtml(body.html, (passage) => passages.push(passage));
    // The marks of quoting may be drawn as bars.
    else for (const line of body.text.split('\n')) passages.push({ text: line.replace(/^[>\s]+/, '') });
  }
  return passages;
}

async function secondReading(part: FilePart, own: OwnText, ours: Passage[]): Promise<SecondReading> {
  if (part.mediaType !== 'message/rfc822') return NOTHING_MORE;
  const { readAgain } = await import('./second-reader.ts');
  const texts = ours.map(({ text }) => text);
  // A mail that only our reader can read has nothing to be held against it.
  return readAgain(part, texts, own.bodies).catch(() => NOTHING_MORE);
}

/** Has the second reader parse the mail now, so that `proofreadMail` need not wait for that. */
export async function readAhead(part: FilePart): Promise<void> {
  if (part.mediaType !== 'message/rfc822') return;
  const { parseOnce } = await import('./second-reader.ts');
  await parseOnce(part).catch(() => undefined);
}

function lostFiles(names: string[]): Finding | undefined {
  if (names.length === 0) return undefined;
  const unquoted = 'The PDF does not say what the file says: a second reader finds other attachments in the mail.';
  return { unquoted, message: `${unquoted} Missing or different: ${names.join(', ')}. Compare it with the original.` };
}

export async function proofreadMail(part: FilePart, pdf: Pdf, own: OwnText, workspace: Workspace): Promise<void> {
  let files: string[] = [];
  const storedText: StoredText = async (add) => {
    const ours = passagesOf(own);
    const second = await secondReading(part, own, ours);
    files = second.files;
    // Required, so that no word of the cover can stand in for one that the body has lost.
    for (const text of own.cover) add({ text, repeatable: true });
    add({ text: '>', optional: true, repeatable: true });
    for (const passage of [...ours, ...second.passages]) add(passage);
  };
  const differences = await findDifferences(storedText, pdf).catch(() => undefined);
  for (const finding of [differences, lostFiles(files)]) {
    if (finding) report(finding, part, workspace.renderOptions.proof, workspace);
  }
}
