// The step merge draws a mail's own pages, once the page numbers of its attachments are known. What takes long about
// them can be done before, on a core that would be idle while the step render waits for an engine.
import { hasRenderer } from '../formats/registry.ts';
import { toContent, withDescendants, type FilePart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Content } from '../report.ts';
import type { Schedule } from './schedule.ts';

/** How a cover will most likely list the part. A wrong page number does no harm, since it leaves the height alone. */
function likelyContent(part: FilePart): Content {
  const content = { ...toContent(part), children: part.children.map(likelyContent) };
  if (part.fate && content.status !== 'converted') return content;
  const isShown = part.fate !== undefined || (!part.fault && hasRenderer(part.mediaType));
  return { ...content, status: isShown ? 'converted' : 'embedded', firstPage: 1 };
}

export function planCovers(schedule: Schedule, workspace: Workspace): void {
  if (!workspace.drawsCovers) return;
  const { renderOptions } = workspace;
  for (const mail of withDescendants(workspace.inputs)) {
    const { cover } = mail;
    // One that has pages is merged already.
    if (!cover || mail.pages) continue;
    schedule.add('chromium', (engines) => cover.printAhead(mail.children.map(likelyContent), renderOptions, engines));
    if (renderOptions.proof === 'off') continue;
    schedule.add(undefined, async () => (await import('../proof/web/mail.ts')).readAhead(mail));
  }
}
