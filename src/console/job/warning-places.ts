import type { JobView } from '../../wire/job.ts';
import { pageFinders, type Content, type PagePlace } from './page-places.ts';

type Warning = JobView['warnings'][number];

/** Each part under the name that warnings give it. A name that two parts share leads to neither. */
function byFullName(contents: Content[]): Map<string, Content | undefined> {
  const parts = new Map<string, Content | undefined>();
  const add = (part: Content, prefix: string): void => {
    const name = prefix + part.name;
    parts.set(name, parts.has(name) ? undefined : part);
    for (const child of part.children) add(child, `${name}/`);
  };
  for (const input of contents) add(input, '');
  return parts;
}

/** Counted within the part. Only proofreading names a page in that way. */
function pageNamedIn({ code, message }: Warning): number {
  const named = code === 'TEXT_DIFFERS' ? /\bon page (\d+)/i.exec(message)?.[1] : undefined;
  return Number(named ?? 1);
}

/** For each warning, the page that it is about, if that can be told. */
export function warningPlaces(job: Pick<JobView, 'contents' | 'results' | 'warnings'>): (PagePlace | undefined)[] {
  const parts = byFullName(job.contents);
  const finders = pageFinders(job);
  return job.warnings.map((warning) => {
    const part = warning.part === undefined ? undefined : parts.get(warning.part);
    if (part?.firstPage === undefined) return undefined;
    const page = Math.min(pageNamedIn(warning), part.pages ?? 1);
    return finders.get(part)?.(part.firstPage + page - 1);
  });
}
