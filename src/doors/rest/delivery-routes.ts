import { presentDelivery } from '../../wire/delivery.ts';
import { replaySchema, validate } from '../../wire/request.ts';
import { deliveryListSchema, deliverySchema } from '../../wire/views.ts';
import { send } from '../http/answer.ts';
import { readBody } from '../http/request-body.ts';
import { route } from './route.ts';

export const deliveryRoutes = [
  route({
    name: 'listDeliveries',
    method: 'get',
    path: '/v1/jobs/{id}/deliveries',
    summary: "List a job's notifications, with their attempts and answers",
    responses: { 200: { description: 'The deliveries; none before the job ends.', schema: deliveryListSchema } },
    async handle({ response, caller, path, deliveries }) {
      send(response, deliveryListSchema, { deliveries: (await deliveries.list(caller, path.id)).map(presentDelivery) });
    },
  }),
  route({
    name: 'replayDelivery',
    method: 'post',
    path: '/v1/jobs/{id}/deliveries/{deliveryId}/replay',
    summary: 'Send a notification again',
    body: { schema: replaySchema, example: {}, optional: true },
    responses: {
      202: { description: 'The delivery is due again.', schema: deliverySchema },
      409: 'Its headers must be given again.',
    },
    async handle({ request, response, caller, path, deliveries }) {
      const { headers } = validate(replaySchema, await readBody(request, { ifEmpty: {} }));
      const delivery = await deliveries.replay(caller, path.id, path.deliveryId, headers);
      send(response.status(202), deliverySchema, presentDelivery(delivery));
    },
  }),
];
