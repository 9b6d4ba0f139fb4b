import { PDFArray, PDFDict, PDFNumber, type PDFDocument, type PDFObject } from 'pdf-lib';
import { dictAt, key, readNames, textAt, textOf } from '../file/objects.ts';

/** A place in a document. */
export interface Destination {
  pageIndex: number;
  /** How the page is shown, such as `/XYZ 0 700 null`. */
  view: PDFObject[];
}

/** The destination that a link, bookmark or action has in its own document, as it is written there. */
export function destinationOf(dict: PDFDict): PDFObject | undefined {
  const action = dictAt(dict, 'A') ?? dict;
  return dict.lookup(key('Dest')) ?? (textAt(action, 'S') === 'GoTo' ? action.lookup(key('D')) : undefined);
}

/** Finds the places that a document's explicit and named destinations mean. */
export class Destinations {
  readonly #document: PDFDocument;
  readonly #pageIndices: Map<PDFObject | undefined, number>;
  readonly #named: Map<string | undefined, PDFObject>;

  constructor(document: PDFDocument) {
    const { catalog } = document;
    const oldStyle = dictAt(catalog, 'Dests')?.entries() ?? [];
    this.#document = document;
    this.#pageIndices = new Map(document.getPages().map(({ ref }, index) => [ref, index]));
    this.#named = new Map([
      ...oldStyle.map(([name, value]) => [name.decodeText(), value] as const),
      ...readNames(catalog, 'Dests'),
    ]);
  }

  find(written: PDFObject | undefined): Destination | undefined {
    const { context } = this.#document;
    const entry = context.lookup(this.#named.get(textOf(written)) ?? written);
    const array = entry instanceof PDFDict ? entry.lookup(key('D')) : entry;
    if (!(array instanceof PDFArray)) return undefined;
    const [page, ...view] = array.asArray();
    // Some writers give the page's index, as only links into other files should.
    const pageIndex = page instanceof PDFNumber ? page.asNumber() : this.#pageIndices.get(page);
    if (pageIndex === undefined) return undefined;
    return { pageIndex, view: view.flatMap((item) => context.lookup(item) ?? []) };
  }
}
