import { PDFName, type PDFDict } from 'pdf-lib';
import { dictAt, ensureDict, freeName, key } from '../file/objects.ts';

/** The types of ISO 32000-1, section 14.8.4. */
const STANDARD = new Set(
  `Document Part Art Sect Div BlockQuote Caption TOC TOCI Index NonStruct Private P H H1 H2 H3 H4 H5 H6 L LI Lbl LBody
  Table TR TH TD THead TBody TFoot Span Quote Note Reference BibEntry Code Link Annot Ruby RB RT RP Warichu WT WP Figure
  Formula Form`
    .split(/\s+/)
    .map((name) => key(name)),
);

function roleOf(type: PDFName, roleMap: PDFDict | undefined): PDFName {
  const chain = new Set([type]);
  let role = type;
  for (role of chain) {
    const next = STANDARD.has(role) ? undefined : roleMap?.lookup(role);
    if (next instanceof PDFName) chain.add(next);
  }
  return role;
}

/** What a type of one tree is called in another, whose role map learns it. A name that means something else there gets a number. */
export function carryRole(type: PDFName, sourceRoot: PDFDict | undefined, targetRoot: PDFDict): PDFName {
  const role = roleOf(type, dictAt(sourceRoot, 'RoleMap'));
  if (role === type) return type;
  const roles = ensureDict(targetRoot, 'RoleMap');
  if ((roles.get(type) ?? role) === role) {
    roles.set(type, role);
    return type;
  }
  const taken = { has: (name: string): boolean => (roles.get(key(name)) ?? role) !== role };
  const name = type.decodeText();
  const free = key(freeName(name, taken, (count) => `${name}_${count}`));
  roles.set(free, role);
  return free;
}
