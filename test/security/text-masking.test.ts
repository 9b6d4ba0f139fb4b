import { parseBody } from '../../src/wire/parse-body.ts';
import { withoutSecrets } from '../../src/wire/secrets.ts';

const URL_WITH_SECRETS = 'http://user:hush@127.0.0.1/hook?token=hush';
const xml = (parameter: string) =>
  `<job><reference>für</reference><parameters>${parameter}</parameters><callback><url>${URL_WITH_SECRETS}</url></callback></job>`;

test.each([
  JSON.stringify({ reference: 'für', parameters: { password: 'hu"sh' }, callback: { url: URL_WITH_SECRETS } }),
  xml('<password>hush</password>'),
  xml('<password><![CDATA[<hush>]]></password>'),
  xml('<parameter name="password">hush</parameter>'),
  xml('<parameter name="password" value="hush"/>'),
  xml('<parameter><name>password</name><value>hush</value></parameter>'),
])('only the secrets are masked in %s', (text) => {
  for (const encoding of ['utf8', 'utf16le'] as const) {
    expect(parseBody(withoutSecrets(Buffer.from(text, encoding)))).toEqual({
      reference: 'für',
      parameters: { password: '***' },
      callback: { url: 'http://127.0.0.1/hook?token=***' },
    });
  }
});

test.each([
  '"headers": {"Authorization": "Bearer hush", "X-Key": "\\"}hush"}',
  '"headers": {"a": {"b": "hush"}, "c": ["hush"], "d": "hush"}',
  '"headers": [{"name": "Authorization", "value": "hush"}]',
  '"Header": "Authorization: hush, hush"',
  '"callbackHeader.Authorization": "hush"',
])('headers are masked, whatever their shape: %s', (headers) => {
  const masked = withoutSecrets(Buffer.from(`{"inputs": [{${headers}}], "callback": {${headers}, "key": "für"}}`));
  expect(String(masked)).not.toContain('hush');
  expect(parseBody(masked)).toMatchObject({ inputs: [{}], callback: { key: 'für' } });
});

test.each([
  '<headers><Authorization>hush</Authorization><X-Key>hush</X-Key></headers>',
  '<d:headers><header name="A" value="hush"/><header name="B"><![CDATA[</d:headers>hush]]></header></d:headers>',
  '<header><name>Authorization</name><value>hush</value></header>',
  '<header name="Authorization" value="hush>"/>',
])('headers are masked, whatever their shape: %s', (headers) => {
  for (const encoding of ['utf8', 'utf16le'] as const) {
    const body = Buffer.from(`<job><callback>${headers}<key>für</key></callback></job>`, encoding);
    const request = parseBody(withoutSecrets(body));
    expect(JSON.stringify(request)).not.toContain('hush');
    expect(request).toMatchObject({ callback: { key: 'für' } });
  }
});

test.each(['{"callback": {"headers": {"A": "hush", "B": "hush', '<job><headers><A>hush</A><B>hush'])(
  'headers that are cut off are masked too: %s',
  (text) => expect(String(withoutSecrets(Buffer.from(text)))).not.toContain('hush'),
);

test('a request that does not parse is masked too', () => {
  expect(String(withoutSecrets(Buffer.from('{"parameters": {"password": "hush')))).not.toContain('hush');
});

test.each([
  JSON.stringify({ parameters: { passwords: 'hush\nhush' } }),
  JSON.stringify({ parameters: { passwords: ['hush]', 'hush'] } }),
  xml('<passwords>hush\nhush</passwords>'),
  xml('<parameter name="passwords">hush\nhush</parameter>'),
  xml('<parameter name="passwords" value="hush&#10;hush"/>'),
  xml('<parameter><name>passwords</name><value>hush\nhush</value></parameter>'),
])('every line of passwords is masked in %j', (text) => {
  expect(parseBody(withoutSecrets(Buffer.from(text)))).toMatchObject({ parameters: { passwords: '***' } });
});
