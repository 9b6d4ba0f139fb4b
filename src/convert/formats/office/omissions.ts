import type { FilePart } from '../../parts/part.ts';
import type { WarningCode } from '../../parts/warnings.ts';
import type { Workspace } from '../../parts/workspace.ts';

// More names than this help nobody to find them.
const MAX_PLACES = 10;

/** The kinds are found by the scripts in engines/libreoffice, or while a document is prepared. */
const WARNINGS: Record<string, [code: WarningCode, what: string]> = {
  hiddenText: ['HIDDEN_CONTENT', 'Hidden text is not shown'],
  hiddenSheets: ['HIDDEN_CONTENT', 'Hidden sheets are not shown'],
  hiddenCells: ['HIDDEN_CONTENT', 'Hidden or filtered rows and columns are not shown'],
  hiddenSlides: ['HIDDEN_CONTENT', 'Hidden slides are not shown'],
  outsidePrintRange: ['CONTENT_NOT_PRINTED', 'Cells outside the print range are not shown'],
  cutCells: ['CONTENT_NOT_PRINTED', 'Some cells could not be given room for all their text'],
  diagrams: ['CONTENT_NOT_PRINTED', 'SmartArt is not shown, or lacks its pictures'],
  recalculated: ['CONTENT_NOT_PRINTED', 'Formulas such as TODAY() show new values, not their stored ones'],
  speakerNotes: ['CONTENT_NOT_PRINTED', 'Speaker notes are not shown'],
  objects: ['EMBEDDED_OBJECT', 'Embedded files and media appear only as their preview'],
  links: ['REMOTE_CONTENT_BLOCKED', 'Linked pictures and sections are not loaded'],
  emptyFields: ['CONTENT_NOT_PRINTED', 'Fields for which the file stores no value are left blank'],
  lockedFields: ['CONTENT_NOT_PRINTED', 'Fields may not show their stored values, because of the kind of lock'],
  headerComments: ['CONTENT_NOT_PRINTED', 'Comments in headers and footers are not shown'],
  chunks: ['CONTENT_NOT_PRINTED', 'Inserted files that cannot be read are not shown'],
  equationsAsText: ['CONTENT_NOT_PRINTED', 'Equations among other text lose their layout, and stand on one line'],
  equations: ['CONTENT_NOT_PRINTED', 'Equations are not shown, because a part of LibreOffice is not installed'],
  trackedChanges: [
    'TRACKED_CHANGES',
    'The pages show tracked changes: deleted text is red and struck through, inserted text blue and underlined. ' +
      'The parameter trackedChanges=accept prints the final text',
  ],
};

export function warnOfOmissions(omitted: Record<string, string[]>, part: FilePart, workspace: Workspace): void {
  for (const [kind, [code, what]] of Object.entries(WARNINGS)) {
    const places = [...new Set(omitted[kind])];
    if (places.length === 0) continue;
    const more = places.length > MAX_PLACES ? ` and ${places.length - MAX_PLACES} more` : '';
    workspace.warn(part, code, `${what} (${places.slice(0, MAX_PLACES).join(', ')}${more}).`);
  }
}
