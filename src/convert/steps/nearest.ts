import leven from 'leven';

/** What to say after an unknown name: the nearest known one, or else all of them. */
export function suggest(name: string, known: string[]): string {
  // More slips than one in three letters make another word; two are allowed for a pair of swapped letters.
  const allowed = Math.max(2, name.length / 3);
  const [nearest] = known
    .filter((other) => Math.abs(other.length - name.length) <= allowed)
    .map((other) => ({ other, slips: leven(name.toLowerCase(), other.toLowerCase()) }))
    .sort((a, b) => a.slips - b.slips);
  if (nearest && nearest.slips <= allowed) return `Did you mean "${nearest.other}"?`;
  return known.length > 0 ? `Choose from: ${known.join(', ')}.` : 'There are none.';
}
