import { toFailure } from '../../errors.ts';
import type { FilePart } from './part.ts';
import { FAULT_CODES } from './warnings.ts';
import type { Workspace } from './workspace.ts';

/** The file that goes along for a part that could not be converted, and how a sentence about it opens. */
export function standInFor(part: FilePart): { part: FilePart; subject: string } {
  if (part.fate?.kind !== 'inArchive' || !part.parent) return { part, subject: 'It' };
  return { part: part.parent, subject: `The archive ${part.parent.name}, which holds it,` };
}

/** Warns that the part could not be converted, and why. */
export function noteFault(part: FilePart, workspace: Workspace): void {
  const { code, message } = toFailure(part.fault);
  const warned = FAULT_CODES.find((known) => known === code) ?? 'UNSUPPORTED_FORMAT';
  workspace.note({ code: warned, message, part, original: standInFor(part) });
}
