import { createHash } from 'node:crypto';
import type { Limits } from '../limits.ts';
import type { Pdf } from '../pdf/document.ts';
import { viewOf } from '../pdf/pages/geometry.ts';
import { POINTS_PER_INCH, withRenderer } from '../pdf/render/renderer.ts';

// Tells layouts apart: by each page's size, by the place of each character to half a point, and, where text does not
// tell all, by a small picture of the page. Fingerprints are stored, so a change here has all marks confirmed anew.

const PICTURE_SIDE = 400;

/** A hash of each page, with commas between. Equal for pages on which every area covers the same. */
export function fingerprintOf(pdf: Pdf, pages: number[], limits: Limits): Promise<string> {
  return withRenderer(pdf, limits, (renderer) => {
    const hashes = pages.map((index) => {
      const hash = createHash('sha256');
      const { width, height } = viewOf(pdf.document.getPage(index));
      const characters = renderer.characters(index, { withLayers: true }).filter(({ text }) => text.trim());
      const places = characters.map(({ text, origin }) => [text, ...origin.map((at) => Math.round(2 * at))]);
      hash.update(JSON.stringify([Math.round(width), Math.round(height), places]));
      if (characters.length > 0 && renderer.picturePixels(index) === 0) return hash;
      const side = Math.min(PICTURE_SIDE, Math.floor(Math.sqrt(limits.maxPixels)));
      hash.update(renderer.render(index, { dpi: (POINTS_PER_INCH * side) / Math.max(width, height), grey: true }).data);
      return hash;
    });
    return hashes.map((hash) => hash.digest('base64url')).join();
  });
}
