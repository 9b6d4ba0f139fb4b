/** The ways to PDF/A, the least destructive first. */
export const WAYS = ['structure', 'ghostscript', 'raster'] as const;
export type Way = (typeof WAYS)[number];
