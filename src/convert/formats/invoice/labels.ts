/** The languages of a mail's cover, in the order of each row below. */
const LANGUAGES = ['en', 'de', 'fr', 'it', 'es', 'nl'];

const LABELS = {
  invoice: 'Invoice|Rechnung|Facture|Fattura|Factura|Factuur',
  creditNote: 'Credit note|Gutschrift|Avoir|Nota di credito|Nota de crédito|Creditnota',
  seller: 'Seller|Verkäufer|Vendeur|Venditore|Vendedor|Verkoper',
  buyer: 'Buyer|Käufer|Acheteur|Acquirente|Comprador|Koper',
  payee: 'Payee|Zahlungsempfänger|Bénéficiaire|Beneficiario|Beneficiario|Begunstigde',
  taxId: 'Tax number|Steuernummer|Identifiant fiscal|Identificativo fiscale|Identificador fiscal|Fiscaal nummer',
  date: 'Date|Datum|Date|Data|Fecha|Datum',
  dueDate: 'Due date|Fällig am|Échéance|Scadenza|Vencimiento|Vervaldatum',
  typeCode: 'Type code|Rechnungsart|Code du type|Codice del tipo|Código de tipo|Typecode',
  currency: 'Currency|Währung|Devise|Valuta|Moneda|Valuta',
  buyerReference:
    'Buyer reference|Käuferreferenz|Référence acheteur|Riferimento acquirente|Referencia del comprador|Referentie koper',
  order: 'Order|Bestellung|Commande|Ordine|Pedido|Bestelling',
  contract: 'Contract|Vertrag|Contrat|Contratto|Contrato|Contract',
  earlierInvoice:
    'Earlier invoice|Vorherige Rechnung|Facture antérieure|Fattura precedente|Factura anterior|Eerdere factuur',
  deliveryDate: 'Delivery date|Lieferdatum|Date de livraison|Data di consegna|Fecha de entrega|Leverdatum',
  periodStart: 'Period from|Zeitraum von|Période du|Periodo dal|Período desde|Periode van',
  periodEnd: 'Period to|Zeitraum bis|Période au|Periodo al|Período hasta|Periode tot',
  line: 'No.|Pos.|N°|N.|N.º|Nr.',
  item: 'Description|Beschreibung|Désignation|Descrizione|Descripción|Omschrijving',
  itemId: 'Item no.|Artikelnr.|Réf. article|Cod. articolo|Ref. artículo|Artikelnr.',
  quantity: 'Quantity|Menge|Quantité|Quantità|Cantidad|Aantal',
  price: 'Net price|Nettopreis|Prix net|Prezzo netto|Precio neto|Nettoprijs',
  rate: 'VAT %|USt. %|TVA %|IVA %|IVA %|Btw %',
  amount: 'Amount|Betrag|Montant|Importo|Importe|Bedrag',
  allowance: 'Allowance|Nachlass|Remise|Sconto|Descuento|Korting',
  charge: 'Charge|Zuschlag|Frais|Maggiorazione|Cargo|Toeslag',
  category: 'VAT category|Steuerkategorie|Catégorie de TVA|Categoria IVA|Categoría de IVA|Btw-categorie',
  taxable: 'Taxable amount|Bemessungsgrundlage|Base imposable|Imponibile|Base imponible|Grondslag',
  tax: 'VAT|Umsatzsteuer|TVA|IVA|IVA|Btw',
  lineTotal: 'Sum of lines|Summe der Positionen|Total des lignes|Totale righe|Suma de las líneas|Som van de regels',
  allowanceTotal: 'Allowances|Nachlässe|Remises|Sconti|Descuentos|Kortingen',
  chargeTotal: 'Charges|Zuschläge|Frais|Maggiorazioni|Cargos|Toeslagen',
  netTotal: 'Total without VAT|Gesamt netto|Total HT|Totale senza IVA|Total sin IVA|Totaal zonder btw',
  grossTotal: 'Total with VAT|Gesamt brutto|Total TTC|Totale con IVA|Total con IVA|Totaal met btw',
  paid: 'Paid already|Bereits gezahlt|Déjà payé|Già pagato|Ya pagado|Reeds betaald',
  rounding: 'Rounding|Rundung|Arrondi|Arrotondamento|Redondeo|Afronding',
  payable: 'Amount due|Fälliger Betrag|Montant dû|Importo dovuto|Importe a pagar|Te betalen',
  terms:
    'Payment terms|Zahlungsbedingungen|Conditions de paiement|Termini di pagamento|Condiciones de pago|Betalingsvoorwaarden',
  account: 'Account|Konto|Compte|Conto|Cuenta|Rekening',
  holder: 'Account holder|Kontoinhaber|Titulaire du compte|Intestatario|Titular|Rekeninghouder',
  bank: 'Bank (BIC)|Bank (BIC)|Banque (BIC)|Banca (BIC)|Banco (BIC)|Bank (BIC)',
  paymentReference:
    'Payment reference|Verwendungszweck|Référence de paiement|Causale|Referencia de pago|Betalingskenmerk',
  files: 'Attachments|Anhänge|Pièces jointes|Allegati|Adjuntos|Bijlagen',
  rest: 'Further values|Weitere Angaben|Autres données|Altri dati|Otros datos|Overige gegevens',
};

export type Label = keyof typeof LABELS;
export type Translate = (label: Label) => string;

/** English for any other language. */
export function translatorFor(locale: string): Translate {
  const column = Math.max(0, LANGUAGES.indexOf(new Intl.Locale(locale).language));
  return (label) => LABELS[label].split('|')[column] ?? label;
}
