import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '../../src/package-files.ts';

export type Profile = '1b' | '2b' | '3b' | 'ua1';

/** A PDF, by its path or its bytes, and the profile to hold it against. */
export interface Candidate {
  pdf: string | Uint8Array;
  profile: Profile;
}

const JAVA_OPTIONS = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

/**
 * The rules that veraPDF finds broken in each PDF, such as "6.1.8-1 The name … at root/…"; none for a valid one.
 * Starting Java takes seconds, so ask for many at once.
 */
export function brokenRules(candidates: Candidate[]): string[][] {
  const classPath = execFileSync(packageFile('scripts/test-verapdf.sh'), { encoding: 'utf8' }).trim();
  const folder = mkdtempSync(join(tmpdir(), 'docgate-verapdf-'));
  try {
    const pairs = candidates.flatMap(({ pdf, profile }, index) => {
      if (typeof pdf === 'string') return [profile, pdf];
      const path = join(folder, `${index}.pdf`);
      writeFileSync(path, pdf);
      return [profile, path];
    });
    const args = [...JAVA_OPTIONS, '-cp', classPath, 'Validate', ...pairs];
    const output = execFileSync('java', args, { encoding: 'utf8', stdio: 'pipe' });
    const verdicts = output.split('\n').filter((line) => line.startsWith('verdict'));
    if (verdicts.length !== candidates.length) throw new Error(`veraPDF did not judge every file: ${output}`);
    return verdicts.map((line) => line.split('\t').slice(1));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The number of a broken rule, such as "6.1.8-1". */
export function ruleNumber(rule: string): string {
  return rule.slice(0, rule.indexOf(' '));
}
