import { cleanHtml } from './clean.ts';

/** The lower-cased content ids of the pictures that the HTML shows: not those in comments, links or hidden elements. */
export function contentIdsIn(html: string): Set<string> {
  const ids = new Set<string>();
  cleanHtml(html, (id, visible): undefined => {
    if (visible) ids.add(id);
  });
  return ids;
}
