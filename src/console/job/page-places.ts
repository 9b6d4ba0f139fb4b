import type { JobView } from '../../wire/job.ts';

export type Content = JobView['contents'][number];
type Result = JobView['results'][number];

/** A page of a result. */
export interface PagePlace {
  fileId: string;
  page: number;
}

/** Finds a page by its number within one input's result. */
type Finder = (page: number) => PagePlace | undefined;

function stemOf(name: string): string {
  return name.replace(/(?<=.)\.[^./\\]*$/, '');
}

/** A result is named after its input: cleaned, perhaps cut short, and perhaps numbered. */
function isNamedAfter(result: Result, input: Content): boolean {
  const letters = (name: string): string => stemOf(name.replace(/^.*[/\\]/s, '')).replace(/[^\p{L}\p{N}]/gu, '');
  return letters(result.name).startsWith(letters(input.name).slice(0, 40));
}

function withDescendants(part: Content): Content[] {
  return [part, ...part.children.flatMap(withDescendants)];
}

function inPdf({ fileId, pages = 0 }: Result): Finder {
  return (page) => (page <= pages ? { fileId, page } : undefined);
}

/** The picture of a page is named after its input and its number, such as `claim-07.png`. */
function inPictures({ name }: Content, results: Result[]): Finder {
  const prefix = `${stemOf(name)}-`;
  const pictures = new Map<number, PagePlace>();
  for (const { name, fileId } of results) {
    const [, number] = /^(\d+)\.(?:png|jpe?g)$/.exec(name.startsWith(prefix) ? name.slice(prefix.length) : '') ?? [];
    if (number && !pictures.has(Number(number))) pictures.set(Number(number), { fileId, page: 1 });
  }
  return (page) => pictures.get(page);
}

/** One for each input, or none if in doubt. If several inputs start at page 1, each has a result of its own. */
function findersOf(inputs: Content[], results: Result[]): Finder[] {
  const [first] = inputs;
  if (!first) return [];
  const pdfs = results.filter(({ pages, mediaType }) => mediaType === 'application/pdf' && pages !== undefined);
  if (inputs.filter(({ firstPage }) => firstPage === 1).length <= 1) {
    const finder = pdfs[0] ? inPdf(pdfs[0]) : inPictures(first, results);
    return pdfs.length > 1 ? [] : inputs.map(() => finder);
  }
  if (pdfs.length === 0) {
    const stems = inputs.map(({ name }) => `${stemOf(name).toLowerCase()}-`);
    const alike = stems.some((stem, at) => stems.some((other, to) => to !== at && other.startsWith(stem)));
    return alike ? [] : inputs.map((input) => inPictures(input, results));
  }
  const fits = (pdf: Result, input?: Content): boolean =>
    input !== undefined && pdf.pages === input.pages && isNamedAfter(pdf, input);
  return pdfs.length === inputs.length && pdfs.every((pdf, at) => fits(pdf, inputs[at])) ? pdfs.map(inPdf) : [];
}

/** How to find each part's pages. A job does not say in which result a page number counts, so a part in doubt is left out. */
export function pageFinders({ contents, results }: Pick<JobView, 'contents' | 'results'>): Map<Content, Finder> {
  const inputs = contents.filter(({ firstPage }) => firstPage !== undefined);
  const finders = new Map<Content, Finder>();
  for (const [at, finder] of findersOf(inputs, results).entries()) {
    for (const part of withDescendants(inputs[at]!)) finders.set(part, finder);
  }
  return finders;
}

/** Where each part begins. */
export function pagePlaces(job: Pick<JobView, 'contents' | 'results'>): Map<Content, PagePlace> {
  const places = new Map<Content, PagePlace>();
  for (const [part, finder] of pageFinders(job)) {
    const place = part.firstPage && finder(part.firstPage);
    if (place) places.set(part, place);
  }
  return places;
}
