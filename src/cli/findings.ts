/** One line of the doctor's report. `warn` is for what docgate can do without. */
export interface Finding {
  level: 'ok' | 'warn' | 'FAIL';
  subject: string;
  text: string;
}

export const ok = (subject: string, text: string): Finding => ({ level: 'ok', subject, text });
export const warn = (subject: string, text: string): Finding => ({ level: 'warn', subject, text });
export const fail = (subject: string, text: string): Finding => ({ level: 'FAIL', subject, text });
