// Where the business terms of EN 16931 stand in its two syntaxes: UBL 2.1 and UN/CEFACT's Cross Industry Invoice (CII).
// Paths have no prefixes, and `|` joins several. A term that is not here is still printed, among the further values.
import type { Label } from './labels.ts';

type Fields = [label: Label, paths: string][];
/** `at` leads to each entry; the other paths start there. */
type Group<Name extends string> = Record<'at' | Name, string>;

export interface Syntax {
  number: string;
  typeCode: string;
  notes: string;
  facts: Fields;
  parties: Fields;
  party: Record<'name' | 'street' | 'town' | 'country' | 'contact' | 'taxId', string>;
  lines: Group<'id' | 'item' | 'itemId' | 'quantity' | 'price' | 'per' | 'rate' | 'amount'>;
  adjustments: Group<'isCharge' | 'reason' | 'rate' | 'amount'> & { inLine: string };
  taxes: Group<'category' | 'exemption' | 'rate' | 'taxable' | 'tax'>;
  totals: Fields;
  payment: Fields;
  accounts: { at: string; fields: Fields };
  /** The name of the elements that hold a file. */
  file: string;
}

/** The paths, each below the parent. */
function under(parent: string, ...paths: string[]): string {
  return paths.map((path) => `${parent}/${path}`).join('|');
}

export const UBL: Syntax = {
  number: 'ID',
  typeCode: 'InvoiceTypeCode|CreditNoteTypeCode',
  notes: 'Note',
  facts: [
    ['date', 'IssueDate'],
    ['dueDate', 'DueDate|PaymentMeans/PaymentDueDate'],
    ['currency', 'DocumentCurrencyCode'],
    ['buyerReference', 'BuyerReference'],
    ['order', 'OrderReference/ID'],
    ['contract', 'ContractDocumentReference/ID'],
    ['earlierInvoice', 'BillingReference/InvoiceDocumentReference/ID'],
    ['deliveryDate', 'Delivery/ActualDeliveryDate'],
    ['periodStart', 'InvoicePeriod/StartDate'],
    ['periodEnd', 'InvoicePeriod/EndDate'],
  ],
  parties: [
    ['seller', 'AccountingSupplierParty/Party'],
    ['buyer', 'AccountingCustomerParty/Party'],
    ['payee', 'PayeeParty'],
  ],
  party: {
    name: 'PartyLegalEntity/RegistrationName|PartyName/Name',
    street: under('PostalAddress', 'StreetName', 'AdditionalStreetName', 'AddressLine/Line'),
    town: under('PostalAddress', 'PostalZone', 'CityName'),
    country: under('PostalAddress', 'CountrySubentity', 'Country/IdentificationCode'),
    contact: under('Contact', 'Name', 'Telephone', 'ElectronicMail'),
    taxId: 'PartyTaxScheme/CompanyID',
  },
  lines: {
    at: 'InvoiceLine|CreditNoteLine',
    id: 'ID',
    item: 'Item/Name|Item/Description|Note',
    itemId: 'Item/SellersItemIdentification/ID',
    quantity: 'InvoicedQuantity|CreditedQuantity',
    price: 'Price/PriceAmount',
    per: 'Price/BaseQuantity',
    rate: 'Item/ClassifiedTaxCategory/Percent|Item/ClassifiedTaxCategory/ID',
    amount: 'LineExtensionAmount',
  },
  adjustments: {
    at: 'AllowanceCharge',
    inLine: 'AllowanceCharge',
    isCharge: 'ChargeIndicator',
    reason: 'AllowanceChargeReason',
    rate: 'TaxCategory/Percent|TaxCategory/ID',
    amount: 'Amount',
  },
  taxes: {
    at: 'TaxTotal/TaxSubtotal',
    category: 'TaxCategory/ID',
    exemption: under('TaxCategory', 'TaxExemptionReason', 'TaxExemptionReasonCode'),
    rate: 'TaxCategory/Percent',
    taxable: 'TaxableAmount',
    tax: 'TaxAmount',
  },
  totals: [
    ['lineTotal', 'LegalMonetaryTotal/LineExtensionAmount'],
    ['allowanceTotal', 'LegalMonetaryTotal/AllowanceTotalAmount'],
    ['chargeTotal', 'LegalMonetaryTotal/ChargeTotalAmount'],
    ['netTotal', 'LegalMonetaryTotal/TaxExclusiveAmount'],
    ['tax', 'TaxTotal/TaxAmount'],
    ['grossTotal', 'LegalMonetaryTotal/TaxInclusiveAmount'],
    ['paid', 'LegalMonetaryTotal/PrepaidAmount'],
    ['rounding', 'LegalMonetaryTotal/PayableRoundingAmount'],
    ['payable', 'LegalMonetaryTotal/PayableAmount'],
  ],
  payment: [
    ['terms', 'PaymentTerms/Note'],
    ['paymentReference', 'PaymentMeans/PaymentID'],
  ],
  accounts: {
    at: 'PaymentMeans/PayeeFinancialAccount',
    fields: [
      ['account', 'ID'],
      ['holder', 'Name'],
      ['bank', 'FinancialInstitutionBranch/ID'],
    ],
  },
  file: 'EmbeddedDocumentBinaryObject',
};

const AGREEMENT = 'SupplyChainTradeTransaction/ApplicableHeaderTradeAgreement';
const DELIVERY = 'SupplyChainTradeTransaction/ApplicableHeaderTradeDelivery';
const SETTLEMENT = 'SupplyChainTradeTransaction/ApplicableHeaderTradeSettlement';
const SUMS = `${SETTLEMENT}/SpecifiedTradeSettlementHeaderMonetarySummation`;

export const CII: Syntax = {
  number: 'ExchangedDocument/ID',
  typeCode: 'ExchangedDocument/TypeCode',
  notes: 'ExchangedDocument/IncludedNote/Content',
  facts: [
    ['date', 'ExchangedDocument/IssueDateTime/DateTimeString'],
    ['dueDate', `${SETTLEMENT}/SpecifiedTradePaymentTerms/DueDateDateTime/DateTimeString`],
    ['currency', `${SETTLEMENT}/InvoiceCurrencyCode`],
    ['buyerReference', `${AGREEMENT}/BuyerReference`],
    ['order', `${AGREEMENT}/BuyerOrderReferencedDocument/IssuerAssignedID`],
    ['contract', `${AGREEMENT}/ContractReferencedDocument/IssuerAssignedID`],
    ['earlierInvoice', `${SETTLEMENT}/InvoiceReferencedDocument/IssuerAssignedID`],
    ['deliveryDate', `${DELIVERY}/ActualDeliverySupplyChainEvent/OccurrenceDateTime/DateTimeString`],
    ['periodStart', `${SETTLEMENT}/BillingSpecifiedPeriod/StartDateTime/DateTimeString`],
    ['periodEnd', `${SETTLEMENT}/BillingSpecifiedPeriod/EndDateTime/DateTimeString`],
  ],
  parties: [
    ['seller', `${AGREEMENT}/SellerTradeParty`],
    ['buyer', `${AGREEMENT}/BuyerTradeParty`],
    ['payee', `${SETTLEMENT}/PayeeTradeParty`],
  ],
  party: {
    name: 'Name|SpecifiedLegalOrganization/TradingBusinessName',
    street: under('PostalTradeAddress', 'LineOne', 'LineTwo', 'LineThree'),
    town: under('PostalTradeAddress', 'PostcodeCode', 'CityName'),
    country: under('PostalTradeAddress', 'CountrySubDivisionName', 'CountryID'),
    contact: under(
      'DefinedTradeContact',
      'PersonName',
      'DepartmentName',
      'TelephoneUniversalCommunication/CompleteNumber',
      'EmailURIUniversalCommunication/URIID',
    ),
    taxId: 'SpecifiedTaxRegistration/ID',
  },
  lines: {
    at: 'SupplyChainTradeTransaction/IncludedSupplyChainTradeLineItem',
    id: 'AssociatedDocumentLineDocument/LineID',
    item: 'SpecifiedTradeProduct/Name|SpecifiedTradeProduct/Description|AssociatedDocumentLineDocument/IncludedNote/Content',
    itemId: 'SpecifiedTradeProduct/SellerAssignedID',
    quantity: 'SpecifiedLineTradeDelivery/BilledQuantity',
    price: 'SpecifiedLineTradeAgreement/NetPriceProductTradePrice/ChargeAmount',
    per: 'SpecifiedLineTradeAgreement/NetPriceProductTradePrice/BasisQuantity',
    rate: under('SpecifiedLineTradeSettlement/ApplicableTradeTax', 'RateApplicablePercent', 'CategoryCode'),
    amount: 'SpecifiedLineTradeSettlement/SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount',
  },
  adjustments: {
    at: `${SETTLEMENT}/SpecifiedTradeAllowanceCharge`,
    inLine: 'SpecifiedLineTradeSettlement/SpecifiedTradeAllowanceCharge',
    isCharge: 'ChargeIndicator/Indicator',
    reason: 'Reason',
    rate: under('CategoryTradeTax', 'RateApplicablePercent', 'CategoryCode'),
    amount: 'ActualAmount',
  },
  taxes: {
    at: `${SETTLEMENT}/ApplicableTradeTax`,
    category: 'CategoryCode',
    exemption: 'ExemptionReason|ExemptionReasonCode',
    rate: 'RateApplicablePercent',
    taxable: 'BasisAmount',
    tax: 'CalculatedAmount',
  },
  totals: [
    ['lineTotal', `${SUMS}/LineTotalAmount`],
    ['allowanceTotal', `${SUMS}/AllowanceTotalAmount`],
    ['chargeTotal', `${SUMS}/ChargeTotalAmount`],
    ['netTotal', `${SUMS}/TaxBasisTotalAmount`],
    ['tax', `${SUMS}/TaxTotalAmount`],
    ['grossTotal', `${SUMS}/GrandTotalAmount`],
    ['paid', `${SUMS}/TotalPrepaidAmount`],
    ['rounding', `${SUMS}/RoundingAmount`],
    ['payable', `${SUMS}/DuePayableAmount`],
  ],
  payment: [
    ['terms', `${SETTLEMENT}/SpecifiedTradePaymentTerms/Description`],
    ['paymentReference', `${SETTLEMENT}/PaymentReference`],
  ],
  accounts: {
    at: `${SETTLEMENT}/SpecifiedTradeSettlementPaymentMeans`,
    fields: [
      ['account', under('PayeePartyCreditorFinancialAccount', 'IBANID', 'ProprietaryID')],
      ['holder', 'PayeePartyCreditorFinancialAccount/AccountName'],
      ['bank', 'PayeeSpecifiedCreditorFinancialInstitution/BICID'],
    ],
  },
  file: 'AttachmentBinaryObject',
};
