import { comparisonKey, formatName, parseName } from '../../src/access/distinguished-name.ts';

const keyOf = (text: string) => comparisonKey(parseName(text));

// certificates.test.ts has what openssl and Java print. These are the forms of Windows, and of people.
test.each([
  ['E=a@b.example, CN=claims, S=Bayern, C=DE', '/C=DE/ST=Bayern/CN=claims/emailAddress=a@b.example'],
  ['CN="The ""A"" team, Ltd."', 'CN=The \\"A\\" team\\, Ltd.'],
  ['CN=CORP\\db01, DC=corp', 'CN=CORP\\\\db01,DC=corp'],
  ['G=Eva, SN=Roth, T=Dr, OID.2.5.4.97=VAT-1', 'givenName=Eva,surname=Roth,title=Dr,organizationIdentifier=VAT-1'],
  ['Subject: CN=a + OU=b; O=c\r\n', 'OU=b+CN=a,O=c'],
  ['cn = Claims  Office , o=MU\u0308LLER', 'CN=claims office,O=Müller'],
  ['/O=A/S Nord/CN=a+b', 'CN=a\\+b,O=A/S Nord'],
])('%j is the same name as %j', (one, other) => {
  expect(keyOf(one)).toBe(keyOf(other));
  expect(keyOf(formatName(parseName(one)))).toBe(keyOf(other));
});

test.each([
  ['CN=a,O=b', 'CN=a'],
  ['CN=a,O=b', 'CN=a\\,O=b'],
  ['CN=a,O=b', 'CN=a+O=b'],
  ['CN=a,O=b', 'CN=b,O=a'],
  ['CN=a,OU=b,O=c', 'OU=b,CN=a,O=c'],
  ['CN=a', 'CN=a\\00b'],
  ['CN=Müller', 'CN=Muller'],
])('%j is another name than %j', (one, other) => {
  expect(keyOf(one)).not.toBe(keyOf(other));
});

test.each(['#0c0161', ' a ', 'a\\', '\\41', 'a\n\u2028b', '"', 'a,b+c;d=<e>'])(
  'the value %j is stored as it is',
  (value) => {
    const name = [[{ type: '2.5.4.3', value }]];
    expect(keyOf(formatName(name))).toBe(comparisonKey(name));
  },
);

test.each([
  ['', 'Write it like'],
  ['claims', 'Write it like'],
  ['CN=a,', 'Write it like'],
  ['CN="a', 'Write it like'],
  ['O=Example, Inc., C=DE', 'quotes around a value that has a comma'],
  ['CN=M\uFFFDller', 'not in UTF-8'],
  ['CM=a', '"CM" is no known attribute'],
])('%j is refused', (text, cause) => {
  expect(() => parseName(text)).toThrow(cause);
});
