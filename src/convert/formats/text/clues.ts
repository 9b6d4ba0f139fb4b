// A name or a note of a few letters reads well in several code pages. What came with it tells which one is meant.
import { closeSync, openSync, readSync } from 'node:fs';
import { lineage, type FilePart } from '../../parts/part.ts';
import type { Clues, Workspace } from '../../parts/workspace.ts';

interface Surroundings {
  workspace: Workspace;
  options: { locale?: string | undefined };
}

export const CLUE_BYTES = 4096;
// Of each container. More changes no verdict.
const MOST_TEXTS = 12;
const MOST_NAMES = 100;

function headOf({ path }: FilePart): Buffer {
  const file = openSync(path, 'r');
  try {
    const head = Buffer.alloc(CLUE_BYTES);
    return head.subarray(0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

function cluesOfFiles(files: FilePart[], { rawNames }: Workspace): Clues {
  const texts = files.filter(({ mediaType }) => mediaType.startsWith('text/')).slice(0, MOST_TEXTS);
  // A name whose code page was guessed is a clue only by its bytes.
  const names = files.slice(0, MOST_NAMES).map(({ name }) => rawNames.get(name) ?? Buffer.from(name));
  return {
    locales: [],
    charsets: texts.flatMap(({ charset }) => charset ?? []),
    texts: [...names, ...texts.map(headOf)],
  };
}

/** For text in `container`, or among the inputs if there is none. The nearest clues come first. */
export function cluesIn(container: FilePart | undefined, { workspace, options }: Surroundings): Clues {
  const found = (container ? lineage(container).reverse() : []).flatMap((part) => [
    workspace.clues.get(part),
    cluesOfFiles(part.children, workspace),
  ]);
  const all = [...found, cluesOfFiles(workspace.inputs, workspace)].filter((clues) => clues !== undefined);
  return {
    locales: [options.locale ?? workspace.renderOptions.locale, ...all.flatMap(({ locales }) => locales)],
    charsets: all.flatMap(({ charsets }) => charsets),
    texts: all.flatMap(({ texts }) => texts),
  };
}
