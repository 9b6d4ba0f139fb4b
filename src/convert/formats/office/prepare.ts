// Makes the copy of a text document or presentation that LibreOffice is given, so that it prints what the author saw.
// Where nothing needs changing, there is no copy.
import { readFile, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { isOoxml, ODF, OOXML } from '../../detect/names.ts';
import { checkLimit } from '../../limits.ts';
import { withStoredOpenDocumentFields } from './fields/open-document.ts';
import { withStoredRtfFields } from './fields/rtf.ts';
import { withStoredSlideFields } from './fields/slides.ts';
import { bookmarksOf, withStoredWordFields } from './fields/word-xml.ts';
import { FLAT_OPC, unflatten } from './flat-opc.ts';
import { leastRtfPages, leastWordPages } from './least-pages.ts';
import { decodeXml, editPackage, type Package } from './package.ts';
import type { Preparation } from './preparation.ts';
import { withEquationsAsText } from './slide-equations.ts';
import { applyEdits, elementsOf, replace } from './xml-edits.ts';

const WORD_TEXT = /^word\/(document|header|footer|footnotes|endnotes|comments)\w*\.xml$/i;
const HEADER_OR_FOOTER = /^word\/(header|footer)/i;
const SLIDE = /^ppt\/(slides|slideLayouts|slideMasters)\/[^/]+\.xml$/i;
const COMMENT_MARKS = ['commentRangeStart', 'commentRangeEnd', 'commentReference'];
const EQUATION = /[<:]oMath[\s>]/;

/** LibreOffice refuses the whole document for a comment in a header or footer. */
function withoutComments(xml: string, preparation: Preparation): string {
  if (!COMMENT_MARKS.some((mark) => xml.includes(mark))) return xml;
  const elements = elementsOf(xml);
  const marks = elements.filter(({ name }) => COMMENT_MARKS.includes(name)).map((mark) => replace(mark));
  if (marks.length > 0) preparation.omit('headerComments', elements[0]?.name === 'ftr' ? 'footer' : 'header');
  return applyEdits(xml, marks);
}

/** Office stores each diagram's data, and since 2010 also a drawing of it. Without that, LibreOffice has to guess. */
async function findUndrawnDiagrams(contents: Package, preparation: Preparation): Promise<void> {
  for (const name of contents.names) {
    const [, folder, number] = /^(.*\/diagrams)\/data(\d*)\.xml$/i.exec(name) ?? [];
    if (!folder) continue;
    const drawing = (await contents.readXml(`${folder}/drawing${number}.xml`)) ?? '';
    if (!/:sp[\s>]/.test(drawing)) preparation.omit('diagrams', `diagram ${number}`);
  }
}

async function prepareWord(contents: Package, preparation: Preparation, depth: number): Promise<void> {
  const texts = new Map<string, string>();
  for (const name of contents.names.filter((candidate) => WORD_TEXT.test(candidate))) {
    texts.set(name, (await contents.readXml(name)) ?? '');
  }
  const body = texts.get('word/document.xml');
  if (body && depth === 0) {
    const styles = (await contents.readXml('word/styles.xml')) ?? '';
    checkLimit(preparation.workspace.limits, 'maxPages', leastWordPages(body, styles));
  }
  const bookmarks = new Set([...texts.values()].flatMap(bookmarksOf));
  const prepareNested = async (path: string, mediaType: string): Promise<string> => {
    checkLimit(preparation.workspace.limits, 'maxDepth', depth + 1);
    const packed = mediaType === FLAT_OPC ? await packFlatOpc(path, preparation) : { path };
    return prepareDocument(packed.path, OOXML, preparation, depth + 1);
  };
  for (const [name, original] of texts) {
    let xml = withStoredWordFields(original, bookmarks, preparation);
    if (HEADER_OR_FOOTER.test(name)) xml = withoutComments(xml, preparation);
    if (/[<:]altChunk\s/.test(xml)) {
      const { withChunkMarkers } = await import('./chunks.ts');
      xml = await withChunkMarkers(xml, { contents, name }, preparation, prepareNested);
    }
    preparation.hasEquations ||= EQUATION.test(xml);
    if (xml !== original) contents.write(name, xml);
  }
}

async function prepareOoxml(contents: Package, preparation: Preparation, depth: number): Promise<void> {
  await prepareWord(contents, preparation, depth);
  for (const name of contents.names.filter((candidate) => SLIDE.test(candidate))) {
    const place = basename(name, '.xml').replace(/\d+$/, ' $&');
    await contents.rewriteXml(name, (xml) => withEquationsAsText(withStoredSlideFields(xml), place, preparation));
  }
  await findUndrawnDiagrams(contents, preparation);
}

/** The new content of a file that is no package, or undefined where it needs no change. */
async function rewrite(bytes: Buffer, mediaType: string, preparation: Preparation): Promise<Buffer | undefined> {
  if (mediaType.endsWith('/msword')) {
    const { withStoredDocFields } = await import('./fields/doc.ts');
    return withStoredDocFields(bytes);
  }
  const isRtf = mediaType.endsWith('/rtf');
  const text = isRtf ? bytes.toString('latin1') : decodeXml(bytes);
  if (isRtf) checkLimit(preparation.workspace.limits, 'maxPages', leastRtfPages(text));
  let rewritten: string;
  if (isRtf) rewritten = withStoredRtfFields(text, preparation);
  else if (mediaType.startsWith(ODF)) rewritten = withStoredOpenDocumentFields(text, preparation);
  else rewritten = withStoredWordFields(text, new Set(bookmarksOf(text)), preparation);
  return rewritten === text ? undefined : Buffer.from(rewritten, isRtf ? 'latin1' : 'utf8');
}

export async function packFlatOpc(
  path: string,
  { workspace }: Preparation,
): Promise<{ path: string; mediaType: string }> {
  const { contents, mediaType = FLAT_OPC } = unflatten(decodeXml(await readFile(path)));
  const copy = workspace.newPath();
  await contents.save(copy);
  return { path: copy, mediaType };
}

/** Answers with the path to give LibreOffice. `depth` counts the documents that this one lies in. */
export async function prepareDocument(
  path: string,
  mediaType: string,
  preparation: Preparation,
  depth = 0,
): Promise<string> {
  const { workspace } = preparation;
  if (/\/(msword|rtf)$|ms-wordml$|opendocument.*-flat/.test(mediaType)) {
    const rewritten = await rewrite(await readFile(path), mediaType, preparation);
    if (!rewritten) return path;
    const copy = workspace.newPath();
    await writeFile(copy, rewritten);
    return copy;
  }
  if (mediaType.startsWith(ODF) || mediaType.includes('.sun.xml.')) {
    return editPackage(path, workspace, async (contents) => {
      for (const name of ['content.xml', 'styles.xml']) {
        await contents.rewriteXml(name, (xml) => withStoredOpenDocumentFields(xml, preparation));
      }
    });
  }
  if (isOoxml(mediaType)) return editPackage(path, workspace, (contents) => prepareOoxml(contents, preparation, depth));
  return path;
}
