export const LEVELS = ['1b', '2b', '3b'] as const;
export type Level = (typeof LEVELS)[number];

/** Takes one thing that a level forbids, as words that complete "it has …". */
export type Report = (fault: string) => void;
