const ROUNDS = Number(process.env['DAMAGE_ROUNDS'] ?? 5);

/** Copies that are cut off, and copies with a few bytes changed. They are the same in every run. */
export function* damagedCopies(intact: Buffer, rounds = ROUNDS): Iterable<Buffer> {
  let seed = intact.length;
  const below = (bound: number) => {
    seed = (seed * 48_271) % 0x7fffffff;
    return seed % bound;
  };
  for (let round = 0; round < rounds; round++) {
    yield intact.subarray(0, 1 + below(intact.length - 1));
    const changed = Buffer.from(intact);
    for (let count = 0; count < 4; count++) changed[below(changed.length)] = below(256);
    yield changed;
  }
}
