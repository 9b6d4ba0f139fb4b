/** `--tiny` shows that every suite still runs and that its outputs are right. Its times mean nothing. */
export const IS_TINY = process.argv.includes('--tiny');

/** A count, length or list for the size of this run. */
export function sized<T>(full: T, tiny: T): T {
  return IS_TINY ? tiny : full;
}
