/** Width and height in points, of which an inch has 72. */
export type Size = readonly [width: number, height: number];

export const PAPER_NAMES = ['A3', 'A4', 'A5', 'Letter', 'Legal'] as const;
export type PaperName = (typeof PAPER_NAMES)[number];

const PAPER: Record<PaperName, Size> = {
  A3: [841.89, 1190.55],
  A4: [595.28, 841.89],
  A5: [419.53, 595.28],
  Letter: [612, 792],
  Legal: [612, 1008],
};

export function paperSize(name: PaperName = 'A4'): Size {
  return PAPER[name];
}
