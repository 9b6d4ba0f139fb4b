// Electronic invoices and credit notes of EN 16931, such as XRechnung, in UBL or CII. The invoice becomes pages, and the
// files inside it follow. It is not validated, and its sums are not checked.
import { DocgateError } from '../../../errors.ts';
import { readXmlTree } from '../../../xml-tree.ts';
import { keepOriginalIfPossible } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext, UnpackContext } from '../format.ts';
import { renderBlocks } from '../text/pages.ts';
import { readXmlText, render as renderSource } from '../text/xml.ts';
import { translatorFor } from './labels.ts';
import { InvoicePages } from './pages.ts';
import { CII, UBL, type Syntax } from './syntaxes.ts';
import { Values } from './values.ts';

// Lines may have lines of their own, and a signature may lie inside.
const DEEPEST = 64;
const BASE64 = /^[A-Za-z\d+/\s]+(=[=\s]*)?$/;

interface Invoice {
  values: Values;
  syntax: Syntax;
  files: { name: string; base64: string }[];
}

/** Gives the reason if the XML cannot be read. What is no base64 is no file, and stays among the values. */
async function readInvoice(part: FilePart, context: FormatContext | UnpackContext): Promise<Invoice | string> {
  const { workspace, engines } = context;
  const options = { ...workspace.renderOptions, encoding: context.options.encoding };
  const xml = await readXmlText(part, { workspace, engines, options });
  let values: Values;
  try {
    values = new Values(readXmlTree(xml, DEEPEST));
  } catch (error) {
    if (error instanceof DocgateError) return error.message;
    throw error;
  }
  const syntax = values.element.name === 'CrossIndustryInvoice' ? CII : UBL;
  const holders = values.below(syntax.file).filter(({ element }) => BASE64.test(element.text));
  for (const holder of holders) holder.markTaken();
  const files = holders.map(({ element }) => ({
    name: element.attributes.filename || 'attachment',
    base64: element.text,
  }));
  return { values, syntax, files };
}

export async function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  const invoice = await readInvoice(part, context);
  if (typeof invoice === 'string') return;
  for (const { name, base64 } of invoice.files)
    await context.workspace.addChild(part, name, Buffer.from(base64, 'base64'));
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace, options } = context;
  const invoice = await readInvoice(part, context);
  if (typeof invoice === 'string') {
    workspace.warn(part, 'SHOWN_AS_TEXT', `The invoice cannot be read, so its source text is shown. ${invoice}`);
    return renderSource(part, context);
  }
  const { values, syntax, files } = invoice;
  const blocks = new InvoicePages(values, syntax, translatorFor(options.locale)).blocks(files.map(({ name }) => name));
  const { pdf } = await renderBlocks(blocks, part, context);
  if (files.length > part.children.length) {
    keepOriginalIfPossible(
      part,
      pdf,
      workspace,
      'EMBEDDED_OBJECT',
      'Files inside the invoice are only named, because no step unpacked it.',
    );
  }
  return pdf;
}
