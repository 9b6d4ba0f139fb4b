// Decides whether a file is PDF/A as it stands. Its own mark proves nothing, and whatever cannot be judged counts
// against it. Many rules live only in the mending, so a copy is mended, to see whether that changes what matters.
import { PDFArray, PDFBool, PDFStream, type PDFDict, type PDFDocument, type PDFObject } from 'pdf-lib';
import { rethrowLimit } from '../../limits.ts';
import { dictAt, dictsAt, key, numberAt, textAt } from '../file/objects.ts';
import { drawingOf, isDrawing, operationsOf } from '../file/operations.ts';
import { readPdf } from '../file/read.ts';
import { dictOf, reachable, streamAt } from '../file/walk.ts';
import { mendAnnotations } from './annotations.ts';
import { Checker } from './check.ts';
import { checkProfile } from './check-objects.ts';
import { hasSoundSyntax } from './check-syntax.ts';
import { infoAgrees, isSoundXmp } from './check-xmp.ts';
import { namesMissingFile } from './claim.ts';
import { associateFiles } from './files.ts';
import type { Level } from './level.ts';
import { mend, mendGroupsAndLayers, removeActions } from './mend.ts';

/** Entries that the mending removes or adds to be safe, although PDF/A has no rule on them. */
const FREE = ['Thumb', 'PieceInfo', 'Version', 'Extensions', 'Type', 'Params', 'ModDate'].map(key);
const USES_RESOURCE = /^(Do|gs|sh|Tf|cs|CS|scn|SCN|BDC|DP|BI)$/;

/** The check of colours takes an RGB intent for granted. */
function hasRgbIntent({ catalog }: PDFDocument, level: Level): boolean {
  const [intent, ...others] = dictsAt(catalog, 'OutputIntents');
  const profile = streamAt(intent, 'DestOutputProfile');
  if (others.length > 0 || textAt(intent, 'S') !== 'GTS_PDFA1' || numberAt(profile?.dict, 'N') !== 3) return false;
  const faults: string[] = [];
  checkProfile(profile, level, (fault) => faults.push(fault), /^(prtr|mntr)RGB $/);
  return faults.length === 0 && !intent?.has(key('DestOutputProfileRef'));
}

function hasSoundMetadata(document: PDFDocument, objects: PDFObject[], level: Level): boolean {
  const main = streamAt(document.catalog, 'Metadata');
  if (!main || namesMissingFile(document) || (level === '1b' && !infoAgrees(document, main))) return false;
  return objects.flatMap((object) => streamAt(dictOf(object), 'Metadata') ?? []).every((xmp) => isSoundXmp(xmp, level));
}

function inheritsResources(object: PDFObject): boolean {
  if (!isDrawing(object) || dictAt(object.dict, 'Resources')) return false;
  return [...operationsOf(drawingOf(object), object.dict.context)].some(({ operator }) => USES_RESOURCE.test(operator));
}

function passesCheck(document: PDFDocument, level: Level): boolean {
  const checker = new Checker(level);
  const isSound = (page: PDFDict): boolean =>
    checker.drawing(page).length === 0 &&
    dictsAt(page, 'Annots').every((annotation) => checker.annotation(annotation).length === 0);
  return checker.document(document).length === 0 && document.getPages().every(({ node }) => isSound(node));
}

/** Whether an entry that the mending has changed was allowed as it was. */
function wasAllowed(name: PDFObject, before: PDFDict, isCatalog: boolean): boolean {
  const was = (entry: string, value: PDFObject): boolean => before.lookup(key(entry)) === value;
  if (FREE.some((free) => free === name)) return true;
  // These have checks of their own.
  if (name === key('Resources') || name === key('Metadata')) return true;
  if (name === key('OutputIntents')) return isCatalog;
  if (name === key('Interpolate')) return was('Interpolate', PDFBool.False);
  if (name === key('NeedAppearances')) return was('NeedAppearances', PDFBool.False);
  if (name === key('TR2')) return was('TR2', key('Default'));
  return name === key('OPM') && !was('OP', PDFBool.True) && !was('op', PDFBool.True);
}

/** Spoils the document. */
function needsMending(document: PDFDocument, objects: PDFObject[], level: Level): boolean {
  const dicts = objects.flatMap((object) => dictOf(object) ?? []).map((dict) => ({ dict, before: dict.clone() }));
  const arrays = objects.filter((object) => object instanceof PDFArray).map((array) => ({ array, size: array.size() }));
  const streams = document.context.enumerateIndirectObjects().filter(([, object]) => object instanceof PDFStream);
  let lost = removeActions(document);
  associateFiles(document);
  mendAnnotations(document, level, () => (lost = true));
  mend(document, level);
  mendGroupsAndLayers(document, level);
  const isChanged = ({ dict, before }: { dict: PDFDict; before: PDFDict }): boolean =>
    [...before.keys(), ...dict.keys()].some((name) => {
      const [old, now] = [before.get(name), dict.get(name)];
      return old !== now && old?.toString() !== now?.toString() && !wasAllowed(name, before, dict === document.catalog);
    });
  return (
    lost ||
    dicts.some(isChanged) ||
    arrays.some(({ array, size }) => array.size() !== size) ||
    streams.some(([ref, stream]) => document.context.lookup(ref) !== stream)
  );
}

/** For a file that is marked with this level. */
export function conforms(file: Buffer, level: Level): boolean {
  try {
    const { document, repairs } = readPdf(file);
    if (!document || repairs.length > 0 || !hasRgbIntent(document, level) || !hasSoundSyntax(file, level)) return false;
    const objects = reachable(document.context, [document.catalog]);
    return (
      hasSoundMetadata(document, objects, level) &&
      !objects.some(inheritsResources) &&
      passesCheck(document, level) &&
      !needsMending(document, objects, level)
    );
  } catch (error) {
    rethrowLimit(error);
    // The conversion meets the same damage, and mends or reports it.
    return false;
  }
}
