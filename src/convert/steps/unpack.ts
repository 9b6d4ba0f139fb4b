import { attempt } from '../flow/faults.ts';
import type { Part } from '../flow/part.ts';
import { defineStep } from '../flow/step.ts';
import { formatOptions, type FormatContext } from '../formats/format.ts';
import { findUnpack } from '../formats/registry.ts';

async function leavesOf(part: Part, context: FormatContext): Promise<Part[]> {
  if (part.kind === 'file' && part.settled) {
    part.status = part.settled === 'inline' ? 'converted' : part.settled;
    return [];
  }
  if (part.kind !== 'file' || part.fault) return [part];
  const unpackPart = await findUnpack(part.mediaType);
  if (!unpackPart) return [part];
  part.cover = await attempt(part, () => unpackPart(part, context));
  if (part.fault) {
    // It will be embedded whole, so the files that came out before the fault are not lost.
    part.children = [];
    return [part];
  }
  part.status = 'converted';
  return leavesOfAll(part.children, context);
}

async function leavesOfAll(parts: Part[], context: FormatContext): Promise<Part[]> {
  const leaves: Part[][] = [];
  for (const part of parts) leaves.push(await leavesOf(part, context));
  return leaves.flat();
}

export const unpack = defineStep({
  name: 'unpack',
  description: 'Replaces each container, such as a mail, with the files in it, at any depth.',
  options: formatOptions,
  run: (parts, options, { workspace, engines }) => leavesOfAll(parts, { options, workspace, engines }),
});
