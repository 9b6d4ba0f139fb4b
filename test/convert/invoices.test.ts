import fc from 'fast-check';
import { textPdf } from '../support/documents.ts';
import { pdfPageTexts, pdfText } from '../support/pdf.ts';
import { converted } from './harness.ts';

/** `at("a/b", "1")` is `<a><b>1</b></a>`. Attributes follow the last name. */
function at(path: string, ...content: string[]): string {
  return path.split('/').reduceRight((inner, tag) => `<x:${tag}>${inner}</x:${tag.split(' ')[0]}>`, content.join(''));
}

const euros = (name: string, amount: string) => at(`${name} currencyID="EUR"`, amount);
const TIMESHEET = (await textPdf('Timesheet')).toString('base64');

function ubl(root: 'Invoice' | 'CreditNote', ...more: string[]): string {
  const line = at(
    `${root}Line`,
    at('ID', '1'),
    at(`${root === 'Invoice' ? 'Invoiced' : 'Credited'}Quantity unitCode="HUR"`, '7.5'),
    euros('LineExtensionAmount', '600.00'),
    at(
      'AllowanceCharge',
      at('ChargeIndicator', 'false'),
      at('AllowanceChargeReason', 'Loyalty'),
      euros('Amount', '15.00'),
    ),
    at(
      'Item',
      at('Name', 'Roof &amp; gutter'),
      at('AdditionalItemProperty', at('Name', 'Colour'), at('Value', 'Slate')),
    ),
    at('Price', euros('PriceAmount', '82.000')),
  );
  return `<?xml version="1.0"?><${root} xmlns:x="urn:x" xmlns="urn:oasis:names:specification:ubl:schema:xsd:${root}-2">
    ${at('ID', 'R-17')}${at('IssueDate', '2026-03-14')}${more.join('')}
    ${at('AccountingSupplierParty/Party', at('EndpointID schemeID="EM"', 'roofs@example.com'), at('PartyName/Name', 'Sample Roofing'))}
    ${at('LegalMonetaryTotal', euros('PayableAmount', '999.99'))}${line}</${root}>`;
}

const CII = `<r:CrossIndustryInvoice xmlns:r="urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100" xmlns:x="urn:x">
  ${at('ExchangedDocument', at('ID', 'G-4'), at('TypeCode', '381'), at('IssueDateTime/DateTimeString format="102"', '20260314'))}
  ${at(
    'SupplyChainTradeTransaction',
    at('IncludedSupplyChainTradeLineItem/SpecifiedTradeProduct/Name', 'Dachziegel'),
    at(
      'ApplicableHeaderTradeAgreement/AdditionalReferencedDocument/AttachmentBinaryObject filename="hours.pdf"',
      TIMESHEET,
    ),
    at('ApplicableHeaderTradeSettlement/SpecifiedTradeSettlementHeaderMonetarySummation/DuePayableAmount', '-12.50'),
  )}</r:CrossIndustryInvoice>`;

test('a UBL invoice is printed as stated, although its sums are wrong, and its file follows', async () => {
  const file = at(
    'AdditionalDocumentReference/Attachment/EmbeddedDocumentBinaryObject filename="hours.pdf"',
    TIMESHEET,
  );
  const { pdf, contents, warnings } = await converted({ 'r.xml': ubl('Invoice', file) });
  const [invoice, attachment] = pdfPageTexts(pdf);
  expect(invoice).toMatch(/Invoice R-17[^]*Sample Roofing[^]*Roof & gutter +7.5 HUR +82.000 EUR +600.00 EUR/);
  expect(invoice).toMatch(
    /Allowance: Loyalty[^]*Amount due +999.99 EUR[^]*Further values[^]*roofs@example.com \(schemeID EM\)[^]*Slate/,
  );
  expect(attachment).toContain('Timesheet');
  expect(contents).toMatchObject([{ status: 'converted', pages: 2, children: [{ name: 'hours.pdf', firstPage: 2 }] }]);
  expect(warnings).toEqual([]);
});

test.each([
  ['CII', CII, 'de-DE', /Gutschrift G-4[^]*Datum +2026-03-14[^]*Dachziegel[^]*Fälliger Betrag +-12.50[^]*Timesheet/],
  ['UBL', ubl('CreditNote'), 'fr-BE', /Avoir R-17[^]*7.5 HUR/],
])('a credit note in %s is called so, in the language of the locale', async (_, xml, locale, expected) => {
  expect(pdfText((await converted({ 'g.xml': xml }, { parameters: { locale } })).pdf)).toMatch(expected);
});

test('no value is left out, wherever it stands and however often', async () => {
  const names = [
    'ID',
    'Note',
    'Name',
    'Item',
    'InvoiceLine',
    'AccountingSupplierParty',
    'Party',
    'PayeeParty',
    'TaxTotal',
    'TaxAmount',
    'Odd',
  ];
  const path = fc.array(fc.constantFrom(...names), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(fc.array(path, { minLength: 30, maxLength: 40 }), async (paths) => {
    const more = paths.map((steps, number) => at(`${steps.join('/')} kind="k${number}k"`, `v${number}v`));
    const text = pdfText((await converted({ 'r.xml': ubl('Invoice', ...more) })).pdf);
    for (const number of paths.keys())
      expect([text.includes(`v${number}v`), text.includes(`k${number}k`)]).toEqual([true, true]);
  });
  await fc.assert(property, { seed: 18, numRuns: 6 });
});

test('an invoice that is cut off is shown as its source, with a warning', async () => {
  const whole = ubl('Invoice');
  const property = fc.asyncProperty(fc.integer({ min: 200, max: whole.length - 2 }), async (length) => {
    const { pdf, warnings } = await converted({ 'r.xml': whole.slice(0, length) });
    expect(warnings).toMatchObject([{ code: 'SHOWN_AS_TEXT' }]);
    expect(pdfText(pdf)).toContain('R-17');
  });
  await fc.assert(property, { seed: 18, numRuns: 5 });
});
