import { DocgateError } from '../../errors.ts';
import { ADMIN, ANONYMOUS, type Caller, type Clients } from '../../jobs/index.ts';
import { headerOf } from './request.ts';
import type { QueueMessage } from './transport.ts';

/** `known` is the client that was authenticated before the request began to wait. It may have been removed since. */
export async function callerOf(clients: Clients, message: QueueMessage, known: string | undefined): Promise<Caller> {
  if (known === ADMIN.name) return ADMIN;
  if (known !== undefined && known !== ANONYMOUS.name) return clients.byName(known);
  if (!(await clients.areConfigured())) return ANONYMOUS;
  const key = headerOf(message, 'api_key');
  if (key) return clients.byKey(key);
  if (message.userId) return clients.byName(message.userId);
  throw new DocgateError(
    'UNAUTHORIZED',
    'The request names no client. Set the header api_key or, on RabbitMQ, user_id.',
  );
}
