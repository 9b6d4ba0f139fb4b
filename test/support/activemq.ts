import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from './command.ts';
import { sparePort } from './ports.ts';

const JARS = `activemq-broker activemq-client activemq-jaas activemq-kahadb-store activemq-openwire-legacy activemq-protobuf
  activemq-stomp geronimo-j2ee-management-1.1-spec geronimo-jms_1.1_spec hawtbuf jackson-annotations jackson-core
  jackson-databind slf4j-api slf4j-nop`;
const CLASS_PATH = JARS.split(/\s+/).map((name) => `/usr/share/java/${name}.jar`);
// These spare a short-lived JVM most of its compiling and collecting.
const THRIFTY = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx512m'];

export const ACTIVEMQ_PASSWORD = 'p@ss:w/rd';

export type ActiveMq = Awaited<ReturnType<typeof startActiveMq>>;

/** Makes a certificate for `localhost`, and gives the JVM's options that use it. */
function makeCertificate(directory: string): string[] {
  const openssl = (words: string) => execFileSync('openssl', words.split(' '), { cwd: directory, stdio: 'pipe' });
  const key = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem';
  openssl(`req -x509 ${key} -out cert.pem -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost`);
  openssl('pkcs12 -export -inkey key.pem -in cert.pem -out keys.p12 -passout pass:secret');
  return [`-Djavax.net.ssl.keyStore=${directory}/keys.p12`, '-Djavax.net.ssl.keyStorePassword=secret'];
}

/** Debian's ActiveMQ on loopback, for this test alone. ActiveMq.java has its users, and the commands of its JMS client. */
export async function startActiveMq() {
  const directory = await mkdtemp(join(tmpdir(), 'docgate-activemq-'));
  const [jmsPort, stompPort, tlsPort] = [await sparePort(), await sparePort(), await sparePort()];
  const jmsUrl = `tcp://127.0.0.1:${jmsPort}`;
  const connectors = [jmsUrl, `stomp://127.0.0.1:${stompPort}`, `stomp+ssl://127.0.0.1:${tlsPort}`];
  const options = [...THRIFTY, ...makeCertificate(directory), '-cp', CLASS_PATH.join(':')];
  const program = [`${ROOT}test/support/ActiveMq.java`, directory, ACTIVEMQ_PASSWORD, ...connectors];
  const user = `docgate:${encodeURIComponent(ACTIVEMQ_PASSWORD)}`;
  let java: ChildProcess;
  let exited: Promise<unknown>;
  let answers: AsyncIterator<string>;
  let errors = '';

  async function nextAnswer<T>(): Promise<T> {
    const { done, value } = await answers.next();
    if (done) throw new Error(`ActiveMQ has ended. ${errors}`);
    const answer = JSON.parse(value);
    if (answer?.error) throw new Error(answer.error);
    return answer as T;
  }

  const broker = {
    url: `stomp://${user}@127.0.0.1:${stompPort}`,
    tlsUrl: `stomp+ssl://${user}@localhost:${tlsPort}`,
    certificate: join(directory, 'cert.pem'),
    jmsUrl,
    /** Has the JMS client do something. */
    jms<T>(command: object): Promise<T> {
      java.stdin!.write(`${JSON.stringify(command)}\n`);
      return nextAnswer<T>();
    },
    /** Starts it on the same ports and data. */
    async start() {
      java = spawn('java', [...options, ...program]);
      exited = once(java, 'exit');
      java.stderr!.on('data', (text) => (errors += text));
      answers = createInterface(java.stdout!)[Symbol.asyncIterator]();
      await nextAnswer();
    },
    /** Ends it without a chance to save anything. */
    async crash() {
      java.kill('SIGKILL');
      await exited;
    },
    async stop() {
      await broker.crash();
      await rm(directory, { recursive: true, force: true });
    },
  };
  await broker.start().catch(async (error: unknown) => {
    await broker.stop();
    throw error;
  });
  return broker;
}
