import { z } from 'zod';
import type { UnpackContext } from '../formats/format.ts';
import { findUnpack, hasRenderer } from '../formats/registry.ts';
import { shownAs } from '../parts/fate.ts';
import { attempt } from '../parts/faults.ts';
import { unpackOptions } from '../parts/options.ts';
import type { Part } from '../parts/part.ts';
import { defineStep } from './step.ts';

async function leavesOf(part: Part, levels: number, context: UnpackContext): Promise<Part[]> {
  if (part.kind !== 'file') return [part];
  // An earlier unpack has taken out its files, and its own pages are still to be made.
  if (part.fate?.kind === 'opened') return [part];
  // One that could not be taken out of its archive goes on, for its notice page.
  if (part.fate && part.fate.kind !== 'inArchive') return [];
  if (part.fault || levels === 0) return [part];
  const unpackPart = await findUnpack(part.mediaType);
  if (!unpackPart) return [part];
  part.cover = await attempt(part, () => unpackPart(part, context));
  if (part.fault) {
    // It will be embedded whole, so the files that came out before the fault are not lost.
    part.children = [];
    return [part];
  }
  part.fate = shownAs('opened', part.fate);
  const inner = await leavesOfAll(part.children, levels - 1, context);
  return hasRenderer(part.mediaType) ? [part, ...inner] : inner;
}

async function leavesOfAll(parts: Part[], levels: number, context: UnpackContext): Promise<Part[]> {
  const leaves: Part[][] = [];
  for (const part of parts) leaves.push(await leavesOf(part, levels, context));
  return leaves.flat();
}

export const unpack = defineStep({
  name: 'unpack',
  description: 'Replaces each container, such as a mail, with the files in it, at any depth.',
  options: unpackOptions.extend({
    levels: z.int().min(1).optional().describe('How many levels of nesting to open. Unset: all'),
  }),
  ignoredOptions: ['fitSheetsToWidth', 'onUnconvertible'],
  takesFiles: true,
  readsOnly: true,
  outcomes: ['completed'],
  run: (parts, { levels = Infinity, ...options }, { workspace, engines }) =>
    leavesOfAll(parts, levels, { options, workspace, engines }),
});
