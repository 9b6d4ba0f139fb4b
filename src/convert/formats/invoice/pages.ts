// Sets an invoice for a person to read. Nothing is worked out: every figure is printed as the invoice states it.
import type { Block, Cell, Row } from '../../pdf/typeset/blocks.ts';
import type { Label, Translate } from './labels.ts';
import type { Syntax } from './syntaxes.ts';
import type { Values } from './values.ts';

const GREY = '#5b6470';
const LINE = '#d5d9df';
const SHADE = '#eef1f5';
const SIZE = 9;
const LABEL_WIDTH = 130;
const AMOUNT_WIDTH = 92;
/** The codes of UNTDID 1001 that EN 16931 counts as credit notes. */
const CREDIT_NOTES = ['81', '83', '261', '262', '296', '308', '381', '396', '420', '458', '532'];

const words = (text: string, width?: number): Cell => ({ text, width, size: SIZE, align: 'left' });
const figure = (text: string, width: number = AMOUNT_WIDTH): Cell => ({ text, width, size: SIZE, align: 'right' });
const lines = (...texts: string[]): string => texts.filter(Boolean).join('\n');

function heading(cells: Cell[]): Row {
  return { header: true, background: SHADE, cells: cells.map((cell) => ({ ...cell, bold: true })) };
}

function table(rows: Row[]): Block[] {
  if (rows.every(({ header }) => header)) return [];
  return [
    { type: 'space', height: 12 },
    { type: 'table', rows },
  ];
}

export class InvoicePages {
  constructor(
    private readonly invoice: Values,
    private readonly syntax: Syntax,
    private readonly translate: Translate,
  ) {}

  blocks(fileNames: string[]): Block[] {
    const { invoice, syntax } = this;
    const typeCode = invoice.take(syntax.typeCode);
    const isCreditNote = invoice.element.name === 'CreditNote' || CREDIT_NOTES.includes(typeCode.split(' ')[0] ?? '');
    const title = `${this.translate(isCreditNote ? 'creditNote' : 'invoice')} ${invoice.take(syntax.number)}`;
    const accounts = invoice.all(syntax.accounts.at).flatMap((account) => this.#facts(account, syntax.accounts.fields));
    const notes = invoice.take(syntax.notes);
    return [
      { type: 'text', text: title, size: 18, bold: true, align: 'left' },
      ...table(this.#parties()),
      ...table([...this.#facts(invoice, syntax.facts), ...this.#fact('typeCode', typeCode)]),
      ...table(notes ? [{ cells: [words(notes)] }] : []),
      ...table(this.#lines()),
      ...table(this.#taxes()),
      ...table(this.#totals()),
      ...table([...this.#facts(invoice, syntax.payment), ...accounts, ...this.#fact('files', lines(...fileNames))]),
      // Last, when all others have taken their values.
      ...table(this.#rest()),
    ];
  }

  #fact(label: Label, text: string): Row[] {
    return text ? [{ cells: [{ ...words(this.translate(label), LABEL_WIDTH), color: GREY }, words(text)] }] : [];
  }

  #facts(values: Values, fields: Syntax['facts']): Row[] {
    return fields.flatMap(([label, paths]) => this.#fact(label, values.take(paths)));
  }

  #parties(): Row[] {
    const { name, street, town, country, contact, taxId } = this.syntax.party;
    const labels: Cell[] = [];
    const texts: Cell[] = [];
    for (const [label, path] of this.syntax.parties) {
      const [party] = this.invoice.all(path);
      if (!party) continue;
      const address = lines(party.take(name), party.take(street), party.take(town, ' '), party.take(country, ', '));
      const taxIds = party.take(taxId, ', ');
      labels.push(words(this.translate(label)));
      texts.push(words(lines(address, party.take(contact), taxIds && `${this.translate('taxId')}: ${taxIds}`)));
    }
    return texts.length > 0 ? [heading(labels), { cells: texts }] : [];
  }

  #lineCells([id = '', item = '', quantity = '', price = '', rate = '', amount = '']: string[]): Cell[] {
    return [words(id, 34), words(item), figure(quantity, 62), figure(price, 80), figure(rate, 50), figure(amount)];
  }

  #lines(): Row[] {
    const { lines: paths, adjustments } = this.syntax;
    const labels: Label[] = ['line', 'item', 'quantity', 'price', 'rate', 'amount'];
    const rows = [heading(this.#lineCells(labels.map(this.translate)))];
    for (const line of this.invoice.all(paths.at)) {
      const itemId = line.take(paths.itemId);
      const per = line.take(paths.per);
      // Inside the description, because the line's amount includes them already.
      const included = line
        .all(adjustments.inLine)
        .map((one) => `${this.#adjustment(one)} (${one.take(adjustments.amount)})`);
      const cells = this.#lineCells([
        line.take(paths.id),
        lines(line.take(paths.item), itemId && `${this.translate('itemId')} ${itemId}`, ...included),
        line.take(paths.quantity),
        lines(line.take(paths.price), per && `/ ${per}`),
        line.take(paths.rate, ' '),
        line.take(paths.amount),
      ]);
      rows.push({ cells, border: LINE });
    }
    for (const one of this.invoice.all(adjustments.at)) {
      const texts = ['', this.#adjustment(one), '', '', one.take(adjustments.rate, ' '), one.take(adjustments.amount)];
      rows.push({ cells: this.#lineCells(texts), border: LINE });
    }
    return rows;
  }

  /** An indicator that is no boolean is printed as it stands. */
  #adjustment(adjustment: Values): string {
    const { isCharge, reason } = this.syntax.adjustments;
    let kind = adjustment.take(isCharge);
    if (/^(true|1)$/.test(kind)) kind = this.translate('charge');
    if (/^(false|0)$/.test(kind)) kind = this.translate('allowance');
    return [kind, adjustment.take(reason)].filter(Boolean).join(': ');
  }

  #taxes(): Row[] {
    const { at, category, exemption, rate, taxable, tax } = this.syntax.taxes;
    const cells = ([first = '', second = '', third = '', fourth = '']: string[]): Cell[] => [
      words(first),
      figure(second, 50),
      figure(third, 120),
      figure(fourth),
    ];
    const labels: Label[] = ['category', 'rate', 'taxable', 'tax'];
    const rows = this.invoice.all(at).map((one) => ({
      cells: cells([lines(one.take(category), one.take(exemption)), one.take(rate), one.take(taxable), one.take(tax)]),
      border: LINE,
    }));
    return [heading(cells(labels.map(this.translate))), ...rows];
  }

  #totals(): Row[] {
    return this.syntax.totals.flatMap(([label, paths]): Row[] => {
      const amount = this.invoice.take(paths);
      const bold = label === 'payable';
      const cells: Cell[] = [
        { text: this.translate(label), size: SIZE, align: 'right', bold },
        { ...figure(amount, 120), bold },
      ];
      return amount ? [{ cells, background: bold ? SHADE : undefined }] : [];
    });
  }

  #rest(): Row[] {
    const small = (text: string): Cell => ({ text, size: 7, align: 'left' });
    const rows = this.invoice
      .rest()
      .map(([place, value]) => ({ cells: [{ ...small(place), color: GREY }, small(value)] }));
    return [heading([words(this.translate('rest'))]), ...rows];
  }
}
