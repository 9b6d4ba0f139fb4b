import { z } from 'zod';
import { formatOptions, type FormatContext } from '../formats/format.ts';
import { findUnpack } from '../formats/registry.ts';
import { attempt } from '../parts/faults.ts';
import type { Part } from '../parts/part.ts';
import { defineStep } from './step.ts';

async function leavesOf(part: Part, levels: number, context: FormatContext): Promise<Part[]> {
  if (part.kind === 'file' && part.settled) {
    part.status = part.settled === 'inline' ? 'converted' : part.settled;
    return [];
  }
  if (part.kind !== 'file' || part.fault || levels === 0) return [part];
  const unpackPart = await findUnpack(part.mediaType);
  if (!unpackPart) return [part];
  part.cover = await attempt(part, () => unpackPart(part, context));
  if (part.fault) {
    // It will be embedded whole, so the files that came out before the fault are not lost.
    part.children = [];
    return [part];
  }
  part.status = 'converted';
  return leavesOfAll(part.children, levels - 1, context);
}

async function leavesOfAll(parts: Part[], levels: number, context: FormatContext): Promise<Part[]> {
  const leaves: Part[][] = [];
  for (const part of parts) leaves.push(await leavesOf(part, levels, context));
  return leaves.flat();
}

export const unpack = defineStep({
  name: 'unpack',
  description: 'Replaces each container, such as a mail, with the files in it, at any depth.',
  options: formatOptions.extend({
    levels: z.int().min(1).optional().describe('How many levels of nesting to open. Unset: all'),
  }),
  takesFiles: true,
  readsOnly: true,
  outcomes: ['completed'],
  run: (parts, { levels = Infinity, ...options }, { workspace, engines }) =>
    leavesOfAll(parts, levels, { options, workspace, engines }),
});
