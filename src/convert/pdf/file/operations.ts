import { PDFDict, PDFName, PDFStream, type PDFContext, type PDFObject } from 'pdf-lib';
import { key, textAt } from './objects.ts';
import { Syntax } from './syntax.ts';
import { bytesOf, valuesAt } from './walk.ts';

export interface Operation {
  operator: string;
  /** Those of an inline image, `BI`, are one dictionary. */
  operands: PDFObject[];
}

const NEXT_OPERATOR = /(?:[\0\s]|%[^\r\n]*)*(?:(?!true|false|null)([A-Za-z'"][^\0\s()<>[\]{}/%]*))?/y;
const IMAGE_END = /\sEI(?=\s[\s -~]{0,8}(?:$|[\s -~]{8})|$)/g;

/** The streams that draw a page, a form, a pattern or an appearance. */
export function drawingOf(owner: PDFDict | PDFStream): PDFStream[] {
  return owner instanceof PDFStream ? [owner] : valuesAt(owner, 'Contents').filter((item) => item instanceof PDFStream);
}

/** Whether a stream is a form or a tiling pattern, which have operators and resources of their own. */
export function isDrawing(object: PDFObject | undefined): object is PDFStream {
  return object instanceof PDFStream && textAt(object.dict, 'Subtype') !== 'Image' && object.dict.has(key('BBox'));
}

function inlineImage(entries: PDFObject[], context: PDFContext): PDFDict {
  const image = PDFDict.withContext(context);
  for (const [index, value] of entries.entries()) {
    const name = entries[index - 1];
    if (index % 2 && name instanceof PDFName) image.set(name, value);
  }
  return image;
}

/** Throws where the streams are damaged. */
export function* operationsOf(streams: PDFStream[], context: PDFContext): Generator<Operation> {
  const bytes = Buffer.concat(streams.flatMap((stream) => [bytesOf(stream), Buffer.from('\n')]));
  const text = bytes.toString('latin1');
  const syntax = new Syntax(bytes, context);
  for (let operands: PDFObject[] = []; ;) {
    NEXT_OPERATOR.lastIndex = syntax.at;
    const [, operator] = NEXT_OPERATOR.exec(text) ?? [];
    syntax.at = NEXT_OPERATOR.lastIndex;
    if (operator === undefined) {
      if (syntax.at >= bytes.length) return;
      operands.push(syntax.value());
      continue;
    }
    if (operator === 'ID') {
      IMAGE_END.lastIndex = syntax.at;
      syntax.at = IMAGE_END.test(text) ? IMAGE_END.lastIndex : syntax.fail();
      yield { operator: 'BI', operands: [inlineImage(operands, context)] };
    } else if (operator !== 'BI') yield { operator, operands };
    operands = [];
  }
}
