// Converts a file to PDF over AMQP, with direct reply-to.
import { randomUUID } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { connect } from 'amqplib';

const REPLIES = 'amq.rabbitmq.reply-to';

function fail(message) {
  console.error(message);
  process.exit(1);
}

const [broker, queue, output, input] = process.argv.slice(2);
if (!input) fail('Usage: node convert.mjs amqp://127.0.0.1 docgate.requests OUT.pdf FILE');

const connection = await connect(broker, { noDelay: true });
const channel = await connection.createChannel();
channel.on('return', () => fail(`There is no queue ${queue}. Is docgate running?`));

// Direct reply-to wants the consumer first, on the channel that publishes.
let onReply;
const reply = new Promise((resolve) => (onReply = resolve));
await channel.consume(REPLIES, onReply, { noAck: true });
channel.sendToQueue(queue, await readFile(input), {
  messageId: randomUUID(),
  replyTo: REPLIES,
  persistent: true,
  mandatory: true,
  headers: { filename: basename(input) },
});
const { type, data: job, error = job.error } = JSON.parse((await reply).content);
await connection.close();

if (type !== 'job.succeeded') fail(error ? `${error.code}: ${error.message}` : 'The job was cancelled.');
for (const { code, message } of job.warnings) console.warn(`${code}: ${message}`);
const download = await fetch(job.results[0].url);
if (!download.ok) fail(`The download answered ${download.status}.`);
await writeFile(output, download.body);
