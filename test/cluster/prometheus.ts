const NAME = '[a-zA-Z_:][a-zA-Z0-9_:]*';
const LABEL = String.raw`[a-zA-Z_]\w*="(?:[^"\\]|\\[\\"n])*"`;
const TYPE = new RegExp(`^# TYPE (${NAME}) (counter|gauge|histogram|summary|untyped)$`);
const SAMPLE = new RegExp(
  String.raw`^(${NAME})(?:\{(${LABEL}(?:,${LABEL})*)\})? (-?[\d.]+(?:e[+-]?\d+)?|[+-]Inf|NaN)$`,
  'i',
);

/** Reads `/metrics`, and throws at whatever Prometheus's text format does not allow. */
export async function scrape(server: { url: string }) {
  const response = await fetch(`${server.url}/metrics`);
  const text = await response.text();
  expect([response.status, text.at(-1)]).toEqual([200, '\n']);
  expect(response.headers.get('content-type')).toMatch(/^text\/plain;.*version=0\.0\.4/);

  const types = new Map<string, string>();
  const samples = new Map<string, { name: string; labels: string[]; value: number }>();
  for (const line of text.split('\n')) {
    const [, family, type] = TYPE.exec(line) ?? [];
    if (family && types.has(family)) throw new Error(`A second type: ${line}`);
    if (family) types.set(family, type!);
    if (line === '' || line.startsWith('#')) continue;

    const [, name, labels = '', value] = SAMPLE.exec(line) ?? [];
    if (!name) throw new Error(`Not a sample: ${line}`);
    if (!types.has(name) && !types.has(name.replace(/_(bucket|sum|count)$/, ''))) throw new Error(`No type: ${line}`);
    if (samples.has(name + labels)) throw new Error(`A second value: ${line}`);
    samples.set(name + labels, { name, labels: labels.match(new RegExp(LABEL, 'g')) ?? [], value: Number(value) });
  }

  return {
    types: Object.fromEntries(types),
    /** The sum of the samples that have this name and these label values; nothing when there is none. */
    value(name: string, ...labelValues: string[]): number | undefined {
      const found = [...samples.values()].filter(
        (sample) =>
          sample.name === name &&
          labelValues.every((wanted) => sample.labels.some((label) => label.endsWith(`="${wanted}"`))),
      );
      return found.length > 0 ? found.reduce((sum, { value }) => sum + value, 0) : undefined;
    },
  };
}
