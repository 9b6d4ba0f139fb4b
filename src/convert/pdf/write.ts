import { createHash } from 'node:crypto';
import { PDFArray, PDFDict, PDFRef, PDFStream, type PDFContext, type PDFObject } from 'pdf-lib';

/** The bytes of a PDF file. It holds only the objects that its trailer leads to, so nothing removed lingers in it. */
export function writePdf(context: PDFContext): Buffer {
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
  const pieces: (string | Uint8Array)[] = [];
  let size = 0;
  function add(piece: string | Uint8Array): void {
    pieces.push(piece);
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

  const file = Buffer.alloc(size);
  let at = 0;
  for (const piece of pieces) {
    if (typeof piece === 'string') file.write(piece, at, 'latin1');
    else file.set(piece, at);
    at += piece.length;
  }
  return file;
}
