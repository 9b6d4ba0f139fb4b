import { createHash } from 'node:crypto';
import { closeSync, openSync, writeFileSync, writevSync } from 'node:fs';
import { PDFArray, PDFDict, PDFRef, PDFStream, type PDFContext, type PDFObject } from 'pdf-lib';

/** A PDF file holds only the objects that its trailer leads to, so nothing removed lingers in it. */
function piecesOf(context: PDFContext): Uint8Array[] {
  const numbers = new Map<PDFObject, number>();

  function spell(object: PDFObject): string {
    if (object instanceof PDFRef) {
      const target = context.lookup(object);
      if (!target) return 'null';
      if (!numbers.has(target)) numbers.set(target, numbers.size + 1);
      return `${numbers.get(target)} 0 R`;
    }
    if (object instanceof PDFArray) return `[${object.asArray().map(spell).join(' ')}]`;
    if (!(object instanceof PDFDict)) return object.toString();
    let text = '<<';
    for (const [name, value] of object.entries()) text += `${name.asString()} ${spell(value)}`;
    return `${text}>>`;
  }

  const { Root, Info } = context.trailerInfo;
  const roots = spell(context.obj({ Root, Info })).slice(2, -2);
  const pieces: Uint8Array[] = [];
  let size = 0;
  function add(piece: string | Uint8Array): void {
    pieces.push(typeof piece === 'string' ? Buffer.from(piece, 'latin1') : piece);
    size += piece.length;
  }

  add(`%PDF-${context.header.getVersionString()}\n%\xe2\xe3\xcf\xd3\n`);
  let table = '0000000000 65535 f \n';
  // Spelling an object numbers those it refers to, which this loop then reaches.
  for (const [object, number] of numbers) {
    table += `${String(size).padStart(10, '0')} 00000 n \n`;
    if (object instanceof PDFStream) {
      object.updateDict();
      add(`${number} 0 obj\n${spell(object.dict)}\nstream\n`);
      add(object.getContents());
      add('\nendstream\nendobj\n');
    } else add(`${number} 0 obj\n${spell(object)}\nendobj\n`);
  }
  const id = `<${createHash('sha256').update(table).digest('hex').slice(0, 32)}>`;
  const trailer = `<</Size ${numbers.size + 1}${roots}/ID[${id}${id}]>>`;
  add(`xref\n0 ${numbers.size + 1}\n${table}trailer\n${trailer}\nstartxref\n${size}\n%%EOF\n`);
  return pieces;
}

export function writePdf(context: PDFContext): Buffer {
  return Buffer.concat(piecesOf(context));
}

/** Pictures go to the file from where they lie: joining them in memory first takes longer than the writing. */
export function writePdfFile(context: PDFContext, path: string): void {
  const pieces = piecesOf(context);
  const file = openSync(path, 'w');
  try {
    const written = writevSync(file, pieces);
    // A short write means a full disk, which writing the rest then reports.
    if (written < pieces.reduce((sum, { length }) => sum + length, 0))
      writeFileSync(file, Buffer.concat(pieces).subarray(written));
  } finally {
    closeSync(file);
  }
}
