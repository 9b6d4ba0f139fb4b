// Converts one file in this process, and prints the time and the peak memory that this took. Engines are not counted.

interface Library {
  convert(options: object): Promise<{ warnings: { code: string; message: string }[] }>;
}

// Relative to bench/dist/engines, where this file runs.
const library = (await import(new URL('../../../dist/convert/convert-files.js', import.meta.url).href)) as Library;
const [input, output, proof] = process.argv.slice(2);
const limits = { maxPages: 10_000, engineTimeout: 600_000 };

const start = performance.now();
const { warnings } = await library.convert({ files: [input], output, parameters: { proof }, limits });
const milliseconds = performance.now() - start;

const alarm = warnings.find(({ code }) => code === 'TEXT_DIFFERS');
if (alarm) throw new Error(alarm.message);
console.log(JSON.stringify({ milliseconds, peakBytes: process.resourceUsage().maxRSS * 1024 }));
