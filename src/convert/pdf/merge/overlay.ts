import { drawObject } from 'pdf-lib';
import type { Pdf } from '../document.ts';
import { operatorsOf } from '../file/page-content.ts';
import { moveTagsIntoForm } from '../tags/move.ts';

/** Draws a page on top of the one after it, which takes its place. The upper page must have no annotations. */
export function overlayOnNext(pdf: Pdf, index: number): void {
  const document = pdf.edit();
  const { context } = document;
  const [upper, lower] = [document.getPage(index), document.getPage(index + 1)];
  const form = context.flateStream(new Uint8Array(operatorsOf(upper)), {
    Type: 'XObject',
    Subtype: 'Form',
    BBox: upper.node.MediaBox(),
    Resources: upper.node.Resources(),
  });
  const ref = context.register(form);
  lower.pushOperators(drawObject(lower.node.newXObject('Overlay', ref)));
  moveTagsIntoForm(document, upper, ref, lower.ref);
  document.removePage(index);
}
