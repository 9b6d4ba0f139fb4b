// Makes the copy of a workbook that LibreOffice prints. The layout is mended later, in engines/libreoffice/sheets.py.
import { readFile, writeFile } from 'node:fs/promises';
import type { FilePart } from '../../../parts/part.ts';
import type { Workspace } from '../../../parts/workspace.ts';
import type { FormatContext } from '../../format.ts';
import { warnOfOmissions } from '../omissions.ts';
import { decodeXml, editPackage } from '../package.ts';
import { prepareXlsx } from './xlsx.ts';
import { freezeXls } from './xls-values.ts';
import { freezeExcelXml, freezeOpenDocument } from './xml-values.ts';

const UTF_16_MARKS = ['fffe', 'feff'];

async function editFile(
  path: string,
  workspace: Workspace,
  edit: (bytes: Buffer) => Buffer | undefined,
): Promise<string> {
  const edited = edit(await readFile(path));
  if (!edited) return path;
  const copy = workspace.newPath();
  await writeFile(copy, edited);
  return copy;
}

function editXml(bytes: Buffer, edit: (xml: string) => string): Buffer | undefined {
  const isUtf16 = UTF_16_MARKS.includes(bytes.toString('hex', 0, 2));
  // Latin-1 leaves the bytes of any other encoding as they are.
  const xml = isUtf16 ? decodeXml(bytes) : bytes.toString('latin1');
  const edited = edit(xml);
  return edited === xml ? undefined : Buffer.from(edited, isUtf16 ? 'utf8' : 'latin1');
}

/** Answers with the path to give LibreOffice, which is `path` itself where nothing needs to change. */
export async function prepareSheet(path: string, part: FilePart, { workspace }: FormatContext): Promise<string> {
  const type = part.mediaType;
  if (type.endsWith('ms-excel')) return editFile(path, workspace, freezeXls);
  if (type.endsWith('ms-excel.spreadsheetml')) return editFile(path, workspace, (xml) => editXml(xml, freezeExcelXml));
  if (type.includes('spreadsheet-flat')) return editFile(path, workspace, (xml) => editXml(xml, freezeOpenDocument));
  if (type.includes('opendocument')) {
    return editPackage(path, workspace, (contents) => contents.rewriteXml('content.xml', freezeOpenDocument));
  }
  if (!/spreadsheetml|ms-excel\./.test(type)) return path;
  return editPackage(path, workspace, async (contents) =>
    warnOfOmissions(await prepareXlsx(contents), part, workspace),
  );
}
