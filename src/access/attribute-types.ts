/** The attributes of a distinguished name by OID, with what openssl calls each, and then what Java and Windows do. */
const NAMES = new Map<string, string[]>([
  ['2.5.4.3', ['CN', 'commonName']],
  ['2.5.4.4', ['SN', 'surname']],
  ['2.5.4.5', ['serialNumber']],
  ['2.5.4.6', ['C', 'countryName']],
  ['2.5.4.7', ['L', 'localityName']],
  ['2.5.4.8', ['ST', 'stateOrProvinceName', 'S']],
  ['2.5.4.9', ['street', 'streetAddress']],
  ['2.5.4.10', ['O', 'organizationName']],
  ['2.5.4.11', ['OU', 'organizationalUnitName']],
  ['2.5.4.12', ['title', 'T']],
  ['2.5.4.13', ['description']],
  ['2.5.4.15', ['businessCategory']],
  ['2.5.4.17', ['postalCode']],
  ['2.5.4.18', ['postOfficeBox', 'POBox']],
  ['2.5.4.20', ['telephoneNumber', 'Phone']],
  ['2.5.4.41', ['name']],
  ['2.5.4.42', ['GN', 'givenName', 'G']],
  ['2.5.4.43', ['initials', 'I']],
  ['2.5.4.44', ['generationQualifier', 'generation']],
  ['2.5.4.46', ['dnQualifier', 'DNQ']],
  ['2.5.4.65', ['pseudonym']],
  ['2.5.4.97', ['organizationIdentifier']],
  ['0.9.2342.19200300.100.1.1', ['UID', 'userId']],
  ['0.9.2342.19200300.100.1.25', ['DC', 'domainComponent']],
  ['1.2.840.113549.1.9.1', ['emailAddress', 'email', 'E']],
  ['1.2.840.113549.1.9.2', ['unstructuredName']],
  ['1.3.6.1.4.1.311.60.2.1.1', ['jurisdictionL']],
  ['1.3.6.1.4.1.311.60.2.1.2', ['jurisdictionST']],
  ['1.3.6.1.4.1.311.60.2.1.3', ['jurisdictionC']],
]);

const TYPES = new Map([...NAMES].flatMap(([type, names]) => names.map((name) => [name.toLowerCase(), type])));

/** The OID for `CN`, `cn`, `2.5.4.3` or `OID.2.5.4.3`. */
export function typeNamed(label: string): string | undefined {
  return /^(?:oid\.)?(\d+(?:\.\d+)+)$/i.exec(label)?.[1] ?? TYPES.get(label.toLowerCase());
}

export function nameOfType(type: string): string {
  return NAMES.get(type)?.[0] ?? type;
}
