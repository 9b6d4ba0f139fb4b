// Writes the CMap that says which text each code of a font stands for (ISO 32000-1, 9.10.3).

// The most that one list of a CMap may have.
const MAPPINGS_A_GROUP = 100;

export function spellToUnicode(texts: [code: number, text: string][], codeBytes: 1 | 2): string {
  const hex = (code: number): string => code.toString(16).padStart(2 * codeBytes, '0');
  const utf16 = (text: string): string => Buffer.from(text, 'utf16le').swap16().toString('hex');
  const mappings = texts.map(([code, text]) => `<${hex(code)}> <${utf16(text)}>`);
  const groups: string[] = [];
  while (mappings.length > 0) {
    const group = mappings.splice(0, MAPPINGS_A_GROUP);
    groups.push(`${group.length} beginbfchar`, ...group, 'endbfchar');
  }
  return [
    '/CIDInit /ProcSet findresource begin 12 dict begin begincmap',
    '/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def',
    '/CMapName /Adobe-Identity-UCS def /CMapType 2 def',
    `1 begincodespacerange <${hex(0)}> <${'ff'.repeat(codeBytes)}> endcodespacerange`,
    ...groups,
    'endcmap CMapName currentdict /CMap defineresource pop end end',
  ].join('\n');
}
