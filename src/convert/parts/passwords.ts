// The passwords that a job gives for its locked files.
import { DocgateError } from '../../errors.ts';

export interface PasswordOptions {
  password?: string | undefined;
  passwords?: string | undefined;
}

/** Each try costs a locked Office file a second or more. */
export const MAX_PASSWORDS = 20;

/** Spaces are part of a password, so only empty lines are dropped. */
export function linesOf(passwords = ''): string[] {
  return passwords.split(/[\r\n]+/).filter(Boolean);
}

/** In the order in which they are tried. */
export function passwordsOf({ password, passwords }: PasswordOptions): string[] {
  return [...new Set([...(password ? [password] : []), ...linesOf(passwords)])];
}

/** For a reader that also opens files that are not locked: it tries once even if there is no password. */
export function triesOf(options: PasswordOptions): (string | undefined)[] {
  const passwords = passwordsOf(options);
  return passwords.length > 0 ? passwords : [undefined];
}

/** `noun` is what the message calls the file, such as `PDF`. */
export function locked(noun: string, options: PasswordOptions): DocgateError {
  const { length } = passwordsOf(options);
  let reason = `This ${noun} is locked.`;
  if (length === 1) reason = `The password does not open this ${noun}.`;
  if (length > 1) reason = `None of the ${length} passwords opens this ${noun}.`;
  const remedy = 'Give its password in the parameter "password", or as a line of "passwords".';
  return new DocgateError('PASSWORD_REQUIRED', `${reason} ${remedy}`);
}
