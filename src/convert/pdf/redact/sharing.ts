import { PDFName, PDFNumber, PDFStream, type PDFDict, type PDFPage } from 'pdf-lib';
import { dictAt, key } from '../file/objects.ts';
import { drawingOf, operationsOf } from '../file/operations.ts';
import { reachable, readableBytes } from '../file/walk.ts';
import { isOwner, Pruner, resourcesOf } from '../merge/pruner.ts';
import {
  boxOf,
  compose,
  numbersOf,
  transformBox,
  translation,
  viewOf,
  type Box,
  type Matrix,
} from '../pages/geometry.ts';
import { touches } from './boxes.ts';

const PATH = new Set(['m', 'l', 'c', 'v', 'y', 're']);
const PAINT = new Set(['n', 'f', 'F', 'f*', 'S', 's', 'B', 'B*', 'b', 'b*']);
const SHOWS_CONTENT = /T[jJ]|['"]\s|\bBI\b/;
// Forms that each draw the next one many times would take for ever.
const MOST_USES = 100_000;

/** One drawing of a picture, a form or a content stream. Two with the same `place` show the same part of it. */
interface Use {
  stream: PDFStream;
  box: Box;
  place: string;
}

interface State {
  matrix: Matrix;
  clip: string;
}

function matrixOf(numbers: number[]): Matrix {
  return numbers.length === 6 ? (numbers as Matrix) : translation(0, 0);
}

/** Throws where the page cannot be followed. */
function usesOf(page: PDFPage): Use[] {
  const { box } = viewOf(page);
  const uses = drawingOf(page.node)
    .filter((stream) => SHOWS_CONTENT.test(readableBytes(stream)?.toString('latin1') ?? ''))
    .map((stream) => ({ stream, box, place: box.join() }));
  const follow = (streams: PDFStream[], lists: (PDFDict | undefined)[], start: State): void => {
    const saved: State[] = [];
    let state = start;
    let path = '';
    for (const { operator, operands } of operationsOf(streams, page.node.context)) {
      const [name] = operands;
      if (operator === 'q') saved.push(state);
      else if (operator === 'Q') state = saved.pop() ?? state;
      else if (PATH.has(operator)) path += `${operands.join()}${operator}`;
      else if (PAINT.has(operator)) path = '';
      else if (operator === 'W' || operator === 'W*')
        state = { ...state, clip: `${state.clip} ${state.matrix.join()} ${path}` };
      else if (operator === 'cm') {
        const numbers = operands.filter((it) => it instanceof PDFNumber).map((it) => it.asNumber());
        state = { ...state, matrix: compose(matrixOf(numbers), state.matrix) };
      } else if (operator === 'Do' && name instanceof PDFName) {
        const stream = lists.map((list) => dictAt(list, 'XObject')?.lookup(name)).find(Boolean);
        if (stream instanceof PDFStream) draw(stream, lists, state);
      }
    }
  };
  const draw = (stream: PDFStream, lists: (PDFDict | undefined)[], { matrix: outer, clip }: State): void => {
    const matrix = compose(matrixOf(numbersOf(stream.dict.lookup(key('Matrix')))), outer);
    const own = boxOf(stream.dict.lookup(key('BBox'))) ?? [0, 0, 1, 1];
    const place = `${matrix.join()} ${clip}`;
    if (uses.push({ stream, box: transformBox(matrix, own), place }) > MOST_USES) throw new Error('too many drawings');
    if (isOwner(stream)) follow([stream], [resourcesOf(stream), ...lists], { matrix, clip: `${place} ${own.join()}` });
  };
  follow(drawingOf(page.node), [resourcesOf(page.node)], { matrix: translation(0, 0), clip: box.join() });
  return uses;
}

function usesIfKnown(page: PDFPage): Use[] | undefined {
  try {
    return usesOf(page);
  } catch {
    return undefined;
  }
}

/**
 * The pages without a redaction that cannot stay as they are: those whose resources cannot be pruned, and those that
 * show another part of something beneath an area, as the two halves of one scanned sheet do.
 */
export function unsafePages(pages: PDFPage[], areas: Map<PDFPage, Box[]>): PDFPage[] {
  const beneath = new Map<unknown, Set<string>>();
  for (const [page, boxes] of areas) {
    const uses = usesIfKnown(page);
    // Of a page that cannot be followed, anything may lie beneath.
    const all = uses ? [] : reachable(page.node.context, [resourcesOf(page.node), ...drawingOf(page.node)]);
    for (const object of all) beneath.set(object, new Set());
    for (const { stream, box, place } of uses ?? []) {
      if (touches(box, boxes)) beneath.set(stream, (beneath.get(stream) ?? new Set<string>()).add(place));
    }
  }
  const [first] = pages;
  const pruner = first && new Pruner(first.node.context);
  return pages.filter((page) => {
    if (areas.has(page)) return false;
    const uses = pruner?.resourcesUsed(page.node) && usesIfKnown(page);
    return !uses || uses.some(({ stream, place }) => beneath.get(stream)?.has(place) === false);
  });
}
