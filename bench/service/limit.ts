import type { Row } from '../compare.ts';

/** The row for a figure that has no peer, only a limit. */
export function under(work: string, value: number, limit: number, show: (value: number) => string): Row {
  return {
    work,
    against: '',
    ours: show(value),
    theirs: '',
    figure: '',
    target: `under ${show(limit)}`,
    met: value < limit,
  };
}

export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(0)} MB`;
}
