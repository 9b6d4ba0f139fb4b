import { addressGuard, hostOf } from '../../src/outbound/address-guard.ts';

// These are pure functions: nothing here is looked up or connected to.
const list = (text: string) => text.trim().split(/\s+/);
const passing = (addresses: string[], allow: string[] = [], loopback = false) =>
  addresses.filter((address) => addressGuard(allow, loopback)(address, address));

const LOOPBACK = list('127.0.0.1 127.255.255.254 ::1 ::ffff:127.0.0.1 ::ffff:7f00:1');
const NOT_PUBLIC = list(`
  0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.0 100.127.255.255 168.63.129.16 169.254.169.254 172.16.0.0 172.31.255.255
  192.0.0.1 192.0.2.1 192.168.1.1 198.19.0.1 198.51.100.1 203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255
  :: ::7f00:1 ::ffff:10.0.0.1 ::ffff:a9fe:a9fe ::ffff:0:a00:1 64:ff9b::7f00:1 64:ff9b::10.0.0.1 64:ff9b:1::1
  2002:7f00:1:: 2001:0:4136:e378:8000:63bf:3fff:fdd2 2001:db8::1 3fff::1 100::1 fc00::1 fd12::1 fe80::1 fec0::1
  ff02::1 fe80::1%eth0 2a00::1%eth0 2130706433 0177.0.0.1 nonsense`);

test('public unicast addresses pass, right up to the edges of the private ranges', () => {
  const addresses = list(`9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0
    223.255.255.255 2a00::1 2001:200::1 ::ffff:11.0.0.1 64:ff9b::b00:1`);
  expect(passing(addresses)).toEqual(addresses);
});

test('nothing else passes, in whichever form', () => {
  expect(passing([...NOT_PUBLIC, ...LOOPBACK])).toEqual([]);
});

test('allowing loopback allows no more than that', () => {
  expect(passing([...NOT_PUBLIC, ...LOOPBACK], [], true)).toEqual(LOOPBACK);
});

test('listed addresses and ranges pass, and their neighbours do not', () => {
  const inside = list('10.1.255.255 ::ffff:10.1.0.1 192.168.0.7 fd00::5');
  const outside = list('10.2.0.0 192.168.0.8 fd01::5');
  expect(passing([...inside, ...outside], ['10.1.0.0/16', '192.168.0.7', 'fd00::/16'])).toEqual(inside);
});

test('a listed host or domain passes whatever it resolves to, and a look-alike does not', () => {
  const guard = addressGuard(['dms', '*.corp.test'], false);
  const listed = list('dms DMS. a.corp.test a.b.corp.test');
  const others = list('dms.test xdms corp.test xcorp.test a.corp.test.other.test');
  expect([...listed, ...others].filter((host) => guard(host, '10.0.0.1'))).toEqual(listed);
});

test.each(list('2130706433 0x7f000001 0177.0.0.1 0x7f.1 127.1 127.0.0.1. %31%32%37.0.0.1 a.test@127.0.0.1'))(
  'the host %s is read as the address it stands for',
  (host) => expect(hostOf(`http://${host}/`)).toBe('127.0.0.1'),
);
