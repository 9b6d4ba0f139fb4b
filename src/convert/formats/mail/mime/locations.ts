import { createHash } from 'node:crypto';
import type { MailAttachment } from '../mail.ts';
import type { MailContent } from '../reading.ts';

const REFERENCE = /\b((?:src|background)\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^"'\s>]+))/gi;

/** Gives the pictures that the HTML names by their location (RFC 2557) a `cid:` instead. */
export function linkLocations(content: MailContent): MailContent {
  const located = new Map(content.attachments.flatMap((file) => (file.location ? [[file.location, file]] : [])));
  if (located.size === 0) return content;
  const idOf = (file: MailAttachment, url: string): string =>
    (file.contentId ??= createHash('sha256').update(url).digest('hex'));
  const link = (whole: string, attribute: string, double?: string, single?: string, bare?: string): string => {
    const url = (double ?? single ?? bare ?? '').replaceAll('&amp;', '&');
    const file = located.get(url) ?? located.get(url.replaceAll('%20', ' '));
    return file ? `${attribute}"cid:${idOf(file, url).replaceAll('"', '%22')}"` : whole;
  };
  const bodies = content.bodies.map((body) => ('html' in body ? { html: body.html.replace(REFERENCE, link) } : body));
  return { ...content, bodies };
}
