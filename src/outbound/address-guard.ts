import { BlockList, isIP } from 'node:net';

/** IANA's special-purpose ranges, multicast and the reserved rest, and the address at which Azure serves its hosts. */
const SPECIAL_IPV4 = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '168.63.129.16/32',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.0.0.0/24',
  '192.0.2.0/24',
  '192.88.99.0/24',
  '192.168.0.0/16',
  '198.18.0.0/15',
  '198.51.100.0/24',
  '203.0.113.0/24',
  '224.0.0.0/3',
];
/** Teredo among other protocols, documentation, and 6to4. A tunnel may end anywhere. */
const SPECIAL_IPV6 = ['2001::/23', '2001:db8::/32', '3fff::/20', '2002::/16'];
/** Names that lead into the network of whoever resolves them: those without a dot, and the domains kept for that. */
const LOCAL_NAME = /^[^.]*$|(^|\.)(localhost|localdomain|local|internal|home\.arpa)$/;

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 4 ? 'ipv4' : 'ipv6';
}

/** An IPv4 range also holds its addresses in their mapped form, `::ffff:a.b.c.d`. */
function rangesOf(entries: string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const entry of entries) {
    const [address = '', bits] = entry.split('/');
    if (bits === undefined) list.addAddress(address, familyOf(address));
    else list.addSubnet(address, Number(bits), familyOf(address));
  }
  return (address) => list.check(address, familyOf(address));
}

/** A network without IPv4 reaches it through NAT64, so such an address is as public as the one inside it. */
function throughNat64(range: string): string {
  const [address, bits] = range.split('/');
  return `64:ff9b::${address}/${96 + Number(bits)}`;
}

const isRoutable = rangesOf(['0.0.0.0/0', throughNat64('0.0.0.0/0'), '2000::/3']);
const isSpecial = rangesOf([...SPECIAL_IPV4, ...SPECIAL_IPV4.map(throughNat64), ...SPECIAL_IPV6]);
const isLoopback = rangesOf(['127.0.0.0/8', '::1']);

/** The name or address that a URL leads to. Decimal, octal and hexadecimal addresses come out in the usual form. */
export function hostOf(url: string): string {
  return new URL(url).hostname.replace(/^\[|\]$/g, '');
}

/** Whether `address`, which `host` stands for, may be connected to. */
export type AddressGuard = (host: string, address: string) => boolean;

/** With a proxy: the way to a host that has these addresses. A name that docgate cannot resolve has none. */
export type ProxyGuard = (host: string, addresses: string[]) => 'direct' | 'proxy' | 'refused';

function isRange(entry: string): boolean {
  return isIP(entry.replace(/\/\d+$/, '')) !== 0;
}

function plainName(host: string): string {
  return host.toLowerCase().replace(/\.+$/, '');
}

function listsName(allow: string[], host: string): boolean {
  const name = plainName(host);
  return allow.some(
    (entry) => !isRange(entry) && (entry.startsWith('*.') ? name.endsWith(entry.slice(1)) : name === entry),
  );
}

/** A zone, after a percent sign, names one of this machine's own links. */
function isPlainAddress(address: string): boolean {
  return isIP(address) !== 0 && !address.includes('%');
}

function isPublic(address: string): boolean {
  return isPlainAddress(address) && isRoutable(address) && !isSpecial(address);
}

/** Lets through only what `allow` lists: hosts, `*.domains`, addresses and CIDR ranges. */
export function listGuard(allow: string[], loopbackAllowed: boolean): AddressGuard {
  const isListed = rangesOf(allow.filter(isRange));
  return (host, address) =>
    isPlainAddress(address) &&
    (listsName(allow, host) || isListed(address) || (loopbackAllowed && isLoopback(address)));
}

/** Lets through public unicast addresses, and what `allow` lists. */
export function addressGuard(allow: string[], loopbackAllowed: boolean): AddressGuard {
  const isListed = listGuard(allow, loopbackAllowed);
  return (host, address) => isListed(host, address) || isPublic(address);
}

/** The proxy picks the address itself, so every one must be public. */
export function proxyGuard(allow: string[], loopbackAllowed: boolean): ProxyGuard {
  const isListed = listGuard(allow, loopbackAllowed);
  return (host, addresses) => {
    if (listsName(allow, host) || addresses.some((address) => isListed(host, address))) return 'direct';
    if (!isIP(host) && LOCAL_NAME.test(plainName(host))) return 'refused';
    return addresses.every(isPublic) ? 'proxy' : 'refused';
  };
}
