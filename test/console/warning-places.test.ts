import { warningPlaces } from '../../src/console/job/warning-places.ts';

const part = (name: string, firstPage: number, pages: number, children: object[] = []) => ({
  name,
  firstPage,
  pages,
  children,
});
const results = [{ fileId: 'f', name: 'claim.pdf', mediaType: 'application/pdf', pages: 8 }];
const contents = [part('claim.eml', 1, 8, [part('a.docx', 2, 4), part('twin.doc', 6, 1), part('twin.doc', 7, 2)])];

test.each([
  ['TEXT_DIFFERS', 'claim.eml/a.docx', 'The text differs on page 3: "see on page 1" is missing.', 4],
  ['TEXT_DIFFERS', 'claim.eml/a.docx', 'The text differs.', 2],
  ['HIDDEN_CONTENT', 'claim.eml/a.docx', 'The sheet "on page 3" is hidden.', 2],
  ['HIDDEN_CONTENT', 'claim.eml/twin.doc', 'Text is hidden.', undefined],
  ['STEP_FAILED', undefined, 'A step failed.', undefined],
])('%s of %s, "%s", leads to page %s', (code, name, message, page) => {
  const job = { contents, results, warnings: [{ code, message, part: name }] };
  expect(warningPlaces(job as Parameters<typeof warningPlaces>[0]).map((place) => place?.page)).toEqual([page]);
});
