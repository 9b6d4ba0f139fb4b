import { z } from 'zod';

/** Whether the text fits a pattern in which `*` stands for any characters. Case does not count. */
export function fits(pattern: string, text: string): boolean {
  const pieces = pattern.split(/\*+/).map((piece) => piece.replace(/\W/g, '\\$&'));
  return new RegExp(`^${pieces.join('.*')}$`, 'i').test(text);
}

export function fitsAny(patterns: string | string[], text: string): boolean {
  return [patterns].flat().some((pattern) => fits(pattern, text));
}

const EXPECTED = 'expected a media type such as application/zip or image/*, or a list of them';
const mediaType = z.string().regex(/^(\*|[\w.+*-]+\/[\w.+*-]+)$/, EXPECTED);

export const mediaTypes = z.union([mediaType, z.array(mediaType).min(1)], EXPECTED);
