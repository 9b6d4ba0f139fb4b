import type { Keyring } from '../keys/keyring.ts';
import { hasCredentials } from '../keys/sealed-values.ts';
import type { Element, Source } from './collection.ts';

/** A URL with credentials is stored encrypted. `contentURI` then names the fetched file, which serves without the key. */
interface StoredSource extends Source {
  sealedURI?: string;
}

function mapSources(elements: Element[], change: <T extends StoredSource>(source: T) => T): Element[] {
  return elements.map((element) => {
    const { specification } = element;
    if (specification.type === 'artifact') return { ...element, specification: change(specification) };
    if (specification.type !== 'compositePaged') return element;
    return { ...element, specification: { ...specification, pageSequences: specification.pageSequences.map(change) } };
  });
}

/** Takes elements that are sealed already. */
export function sealSources(keyring: Keyring, elements: Element[]): Element[] {
  if (!keyring.current) return elements;
  return mapSources(elements, (source) => {
    const { contentURI, fileId, sealedURI } = source;
    if (sealedURI) return { ...source, sealedURI: keyring.reseal(sealedURI) };
    if (!URL.canParse(contentURI) || !hasCredentials(new URL(contentURI))) return source;
    return { ...source, contentURI: `/v1/files/${fileId}`, sealedURI: keyring.seal(contentURI) };
  });
}

export function openSources(keyring: Keyring, elements: Element[]): Element[] {
  return mapSources(elements, (source) => {
    if (!source.sealedURI) return source;
    const opened = { ...source, contentURI: keyring.tryOpen(source.sealedURI) ?? source.contentURI };
    delete opened.sealedURI;
    return opened;
  });
}
