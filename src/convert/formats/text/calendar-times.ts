import ICAL from 'ical.js';

export interface Reader {
  locale: string;
  timeZone: string;
}

/** Its fields as if they were UTC. */
function wallClock({ year, month, day, hour, minute, second }: ICAL.Time): number {
  return Date.UTC(year, month - 1, day, hour, minute, second);
}

/** For a zone that the file names without defining it. Undefined if the name is not one of the IANA's. */
function instantIn(timeZone: string, wall: number): number | undefined {
  try {
    // Swedish dates are written in the order of ISO 8601.
    const offsetAt = (instant: number): number =>
      Date.parse(`${new Date(instant).toLocaleString('sv', { timeZone }).replace(' ', 'T')}Z`) - instant;
    return wall - offsetAt(wall - offsetAt(wall));
  } catch {
    return undefined;
  }
}

/** In the reader's zone. A time whose zone is unknown stays as written, with the name it was given. */
export function describeTime(time: ICAL.Time, zoneName: string | undefined, { locale, timeZone }: Reader): string {
  const wall = wallClock(time);
  const day = { weekday: 'long', year: 'numeric', month: 'long', day: 'numeric' } as const;
  if (time.isDate) return new Date(wall).toLocaleDateString(locale, { ...day, timeZone: 'UTC' });
  const clock = { ...day, hour: '2-digit', minute: '2-digit' } as const;
  const floating = time.zone === ICAL.Timezone.localTimezone;
  const instant = floating ? instantIn(zoneName ?? '', wall) : time.toUnixTime() * 1000;
  if (instant !== undefined)
    return new Date(instant).toLocaleString(locale, { ...clock, timeZone, timeZoneName: 'short' });
  return new Date(wall).toLocaleString(locale, { ...clock, timeZone: 'UTC' }) + (zoneName ? ` (${zoneName})` : '');
}

export function describeDuration({ weeks, days, hours, minutes, seconds }: ICAL.Duration, { locale }: Reader): string {
  const amounts = Object.entries({ week: weeks, day: days, hour: hours, minute: minutes, second: seconds });
  const words = amounts
    .filter(([, amount]) => amount)
    .map(([unit, amount]) => amount.toLocaleString(locale, { style: 'unit', unit, unitDisplay: 'long' }));
  return words.join(' ') || '0';
}

export function describeRecurrence(rule: ICAL.Recur, reader: Reader): string {
  const unit = rule.freq === 'DAILY' ? 'day' : rule.freq.toLowerCase().replace(/ly$/, '');
  return [
    rule.interval > 1 ? `Every ${rule.interval} ${unit}s` : `Every ${unit}`,
    ...Object.entries(rule.parts).map(([name, values]) => `by ${name.slice(2).toLowerCase()} ${values.join(', ')}`),
    ...(rule.count ? [`${rule.count} times`] : []),
    ...(rule.until ? [`until ${describeTime(rule.until, undefined, reader)}`] : []),
  ].join('; ');
}
