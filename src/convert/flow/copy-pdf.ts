import { readFile } from 'node:fs/promises';
import type { Workspace } from '../parts/workspace.ts';
import { Pdf } from '../pdf/document.ts';
import { writePdf } from '../pdf/file/write.ts';

/** A PDF that later changes to this one do not reach. One that is untouched keeps its bytes, and so its signatures. */
export async function copyPdf(pdf: Pdf, workspace: Workspace): Promise<Pdf> {
  if (pdf.attachments.length + pdf.pageLinks.length === 0) {
    const path = workspace.newPath();
    await pdf.save(path);
    const same = new Pdf((await Pdf.load(await readFile(path))).document, path);
    same.embedded.push(...pdf.embedded);
    return same;
  }
  // Saving would settle these too early: a link's page is known only after the merge.
  await pdf.document.flush();
  const copy = await Pdf.load(writePdf(pdf.document.context));
  copy.attachments.push(...pdf.attachments);
  copy.embedded.push(...pdf.embedded);
  copy.pageLinks.push(...structuredClone(pdf.pageLinks));
  return copy;
}
