// RAR 1.5 to 5, solid and locked ones too. 7-Zip reads them just as it reads its own archives.
// Of an archive in several volumes, only the files that lie whole in the given one can be read.
export { unpack } from './seven-zip.ts';
