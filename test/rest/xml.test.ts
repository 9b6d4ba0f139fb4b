import { writeXml } from '../../src/wire/write-xml.ts';
import { parseXml } from '../../src/wire/xml.ts';
import { readXmlTree } from '../../src/xml-tree.ts';

test.each([
  ['references', '<a>&amp;lt; &#x1F600;&#228;&nbsp;</a>', '&lt; 😀ä\u00a0'],
  ['line ends', '<a>one\r\ntwo</a>', 'one\r\ntwo'],
  ['CDATA', '<a>x<![CDATA[&amp;<!DOCTYPE b>]]>y</a>', 'x&amp;<!DOCTYPE b>y'],
  ['comments and instructions', "\n<?xml version='1.0'?><a>0<!-- <b> -->0<?note it's ?>7</a>", '007'],
])('reads a text with %s', (_name, xml, text) => {
  expect(readXmlTree(xml).text).toBe(text);
});

test.each([
  ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', 'a DOCTYPE is not allowed'],
  ['<a>\n&b;</a>', '"&b;" is no known character entity in line 2'],
  ['<a b="&#1;"/>', '"&#1;" is no known character entity in <a>'],
  ['<a>\0</a>', 'NUL'],
  ['<a>\n<b></a>', 'in line 2'],
  ['<a><b>', 'ends before its elements are closed'],
  ['<a><!-- b</a>', 'no complete comment'],
  ['<a/><b/>', 'exactly one root'],
  ['<a/>b', 'text outside its root'],
  [`${'<a>'.repeat(33)}${'</a>'.repeat(33)}`, 'nests deeper than 32'],
])('refuses %j', (xml, cause) => {
  expect(() => readXmlTree(xml)).toThrow(cause);
});

test('keeps names that JavaScript objects have too', () => {
  const { children } = readXmlTree('<a><constructor/><toString/><__proto__>b</__proto__></a>');
  expect(children.map(({ name }) => name)).toEqual(['constructor', 'toString', '__proto__']);
});

test('reads back what it writes', () => {
  const value = { name: ' <a> & b\r\n', tags: ['007', 'true'], metadata: { '"it\'s"': 3, signed: true } };
  expect(parseXml(writeXml('job', value))).toEqual(value);
});

test('replaces a character that XML cannot hold', () => {
  expect(writeXml('job', { name: 'a\x01' })).toContain('<name>a\ufffd</name>');
});
