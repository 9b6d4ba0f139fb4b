import { randomUUID } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { unescape } from 'node:querystring';
import { Client, Versions, type IFrame, type IPublishParams } from '@stomp/stompjs';
import { messageOf, UnavailableError } from '../../errors.ts';
import { within } from '../../timing.ts';
import { NOT_BYTES, type Frame } from './frame-reader.ts';
import { StompSocket } from './socket.ts';

const CONNECT_TIMEOUT = 5000;
// A broker that takes longer counts as away.
const RECEIPT_TIMEOUT = 10_000;
const CLOSE_PATIENCE = 1000;
const HEARTBEAT = 10_000;
// ActiveMQ drops a client whose heartbeat is the least bit late, so ours come more often than promised.
const OWN_HEARTBEAT = HEARTBEAT / 4;
// ActiveMQ skips the heartbeat that follows a frame, so even a healthy one is silent for two beats.
const SILENT_BEATS = 4;

/** What a subscription takes. */
export interface Source {
  destination: string;
  prefetch: number;
  /** A JMS message selector. */
  selector?: string;
}

/** The broker has answered a command with an error. */
export class RefusedError extends Error {}

/** One connection to one broker, from its start to its end. Each command resolves once the broker has confirmed it. */
export class Session {
  readonly #client: Client;
  /** No sender can guess it, so it tells the broker's frames from a text that looks like one. */
  readonly #subscription = randomUUID();
  readonly #ending = new AbortController();
  /** By receipt. Each is called with the error, or with nothing. */
  readonly #unconfirmed = new Map<string, (error?: Error) => void>();
  readonly #connected: Promise<void>;
  #onMessage: ((frame: Frame) => void) | undefined;
  /** Why the connection has ended, or is about to. */
  #cause: string | undefined;

  private constructor(readonly address: URL) {
    setMaxListeners(0, this.ended);
    const socket = new StompSocket(address, this.#subscription, (frame) => this.#onMessage?.(frame));
    const heartbeats = setInterval(() => this.#client.connected && socket.send('\n'), OWN_HEARTBEAT);
    const { hostname, username, password } = address;
    this.#client = new Client({
      webSocketFactory: (): StompSocket => socket,
      stompVersions: new Versions([Versions.V1_2]),
      connectHeaders: { host: hostname, ...(username && { login: unescape(username), passcode: unescape(password) }) },
      heartbeatIncoming: HEARTBEAT,
      heartbeatOutgoing: HEARTBEAT,
      heartbeatToleranceMultiplier: SILENT_BEATS,
      reconnectDelay: 0,
      onUnhandledReceipt: ({ headers }): void => this.#unconfirmed.get(headers['receipt-id'] ?? '')?.(),
      onStompError: (frame): void => this.#onError(frame),
      onWebSocketError: (error): void => {
        this.#cause ??= messageOf(error);
      },
      onHeartbeatLost: (): void => {
        this.#cause ??= 'the broker has fallen silent';
      },
      onWebSocketClose: (): void => {
        clearInterval(heartbeats);
        this.#ending.abort();
        for (const settle of this.#unconfirmed.values()) settle(this.#lost());
      },
    });
    this.#connected = new Promise((resolve) => (this.#client.onConnect = (): void => resolve()));
    this.#client.activate();
  }

  static async open(address: URL): Promise<Session> {
    const session = new Session(address);
    await within(CONNECT_TIMEOUT, Promise.race([session.#connected, once(session.ended, 'abort')]));
    if (session.#client.connected) return session;
    session.#client.forceDisconnect();
    const cause = session.#cause ?? "no answer in STOMP, so check that this is the broker's STOMP port";
    throw new Error(`${address.host}: ${cause}`);
  }

  /** Aborts when the connection has ended. The broker then takes back all that was not acknowledged. */
  get ended(): AbortSignal {
    return this.#ending.signal;
  }

  get cause(): string {
    return this.#cause ?? 'the connection was closed';
  }

  send(frame: IPublishParams): Promise<void> {
    return this.#confirmed((receipt) => this.#client.publish({ ...frame, headers: { ...frame.headers, receipt } }));
  }

  /** A session has one subscription at most. */
  subscribe({ destination, prefetch, selector }: Source, onMessage: (frame: Frame) => void): Promise<void> {
    this.#onMessage = onMessage;
    const headers = {
      id: this.#subscription,
      ack: 'client-individual',
      'activemq.prefetchSize': String(prefetch),
      transformation: NOT_BYTES,
      ...(selector && { selector }),
    };
    return this.#confirmed((receipt) => this.#client.subscribe(destination, () => undefined, { ...headers, receipt }));
  }

  acknowledge({ headers }: Frame): Promise<void> {
    return this.#confirmed((receipt) => this.#client.ack(headers.ack ?? '', this.#subscription, { receipt }));
  }

  /** ActiveMQ does not deliver such a message again, but moves it to its dead-letter queue. */
  deadLetter({ headers }: Frame): Promise<void> {
    return this.#confirmed((receipt) => this.#client.nack(headers.ack ?? '', this.#subscription, { receipt }));
  }

  async close(): Promise<void> {
    const socket = this.#client.webSocket;
    await within(CLOSE_PATIENCE, this.#client.deactivate());
    socket?.close();
  }

  async #confirmed(command: (receipt: string) => void): Promise<void> {
    if (!this.#client.connected) throw this.#lost();
    const receipt = randomUUID();
    const answer = new Promise<true>((resolve, reject) => {
      this.#unconfirmed.set(receipt, (error) => (error ? reject(error) : resolve(true)));
    });
    try {
      command(receipt);
      if (!(await within(RECEIPT_TIMEOUT, answer))) throw new UnavailableError('The broker did not confirm in time.');
    } finally {
      this.#unconfirmed.delete(receipt);
    }
  }

  /** ActiveMQ keeps the connection after it has refused a command. An error that names no command ends it. */
  #onError({ headers }: IFrame): void {
    const message = headers.message ?? 'the broker names no cause';
    const receipt = headers['receipt-id'];
    if (receipt !== undefined) return this.#unconfirmed.get(receipt)?.(new RefusedError(message));
    this.#cause = message;
    this.#client.forceDisconnect();
  }

  #lost(): UnavailableError {
    return new UnavailableError(`The broker is unreachable: ${this.cause}.`);
  }
}
