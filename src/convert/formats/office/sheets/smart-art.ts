// LibreOffice draws nothing for SmartArt in a workbook. Excel stores the finished shapes too ([MS-ODRAWXML] 2.1),
// and these become an ordinary group in the diagram's place. Pictures inside the shapes are left out.

const DRAWING = 'http://schemas.openxmlformats.org/drawingml/2006';
const FRAME = /<(?:\w+:)?graphicFrame[\s>][^]*?<\/(?:\w+:)?graphicFrame>/g;
const SHAPE = /<dsp:sp[\s>][^]*?<\/dsp:sp>/g;
const BOX = /<a:off x="(-?\d+)" y="(-?\d+)"\s*\/>\s*<a:ext cx="(\d+)" cy="(\d+)"/g;
const UNUSABLE = /<dsp:txXfrm[^]*?<\/dsp:txXfrm>|<a:blipFill[^]*?<\/a:blipFill>|<a:hlinkClick[^<>]*\/>/g;

/** Whether these stored shapes show all of their diagram. */
export function isWhole(shapes: string): boolean {
  return shapes.includes('<dsp:sp ') && !shapes.includes('<a:blipFill');
}

/** The box around the shapes. LibreOffice stretches it to the cells that the diagram covers. */
function frameOf(shapes: string): string {
  const boxes = [...shapes.matchAll(BOX)].map((box) => box.map(Number));
  const end = (start: number, size: number): number =>
    boxes.reduce((most, box) => Math.max(most, (box[start] ?? 0) + (box[size] ?? 0)), 1);
  const size = `cx="${end(1, 3)}" cy="${end(2, 4)}"`;
  return `<a:xfrm><a:off x="0" y="0"/><a:ext ${size}/><a:chOff x="0" y="0"/><a:chExt ${size}/></a:xfrm>`;
}

function groupOf(stored: string): string | undefined {
  const shapes = stored.match(SHAPE)?.join('').replace(UNUSABLE, '');
  if (!shapes) return undefined;
  // The prefix of the stored shapes is given the namespace of a sheet's shapes, which have the same elements.
  const namespaces = `xmlns:dsp="${DRAWING}/spreadsheetDrawing" xmlns:a="${DRAWING}/main"`;
  const head = '<dsp:nvGrpSpPr><dsp:cNvPr id="0" name="SmartArt"/><dsp:cNvGrpSpPr/></dsp:nvGrpSpPr>';
  return `<dsp:grpSp ${namespaces}>${head}<dsp:grpSpPr>${frameOf(shapes)}</dsp:grpSpPr>${shapes}</dsp:grpSp>`;
}

/** `shapesById` has the XML of each diagram's stored shapes, by the id of the relationship to its data. */
export function withDiagramsAsGroups(drawing: string, shapesById: Map<string, string>): string {
  return drawing.replace(FRAME, (frame) => {
    const id = /:dm="([^"]*)"/.exec(frame)?.[1];
    return groupOf(shapesById.get(id ?? '') ?? '') ?? frame;
  });
}
