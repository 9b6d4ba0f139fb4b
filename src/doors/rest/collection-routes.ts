import type { Request } from 'express';
import { z } from 'zod';
import { word, type Change } from '../../collections/index.ts';
import {
  collectionListSchema,
  collectionRequestSchema,
  collectionSchema,
  parseDraft,
  viewSchema,
} from '../../wire/collection.ts';
import { collectionTypeListSchema, collectionTypeSchema, presentCollectionType } from '../../wire/collection-type.ts';
import { parseStrictXml } from '../../wire/xml.ts';
import { send } from '../http/answer.ts';
import { readBody } from '../http/request-body.ts';
import { route, type Answers, type Call } from './route.ts';
import { expectedVersions, IF_MATCH, requireIfMatch, STALE, STALE_OR_MISSING, tagged } from './versions.ts';

const EXAMPLE = { typeId: 'generic', metadata: { title: 'Claim 1042' } };

export const REFUSED: Answers = {
  403: 'A URL leads to an address that the gateway may not call.',
  409: 'An id is taken, a reference would make a cycle, or something unchangeable would change.',
};

export function changeOf({ caller, path, request }: Call<'{id}'>): Change {
  return { caller, id: path.id, expected: expectedVersions(request) };
}

export async function readDraft<Schema extends z.ZodType>(request: Request, schema: Schema): Promise<z.output<Schema>> {
  return parseDraft(schema, await readBody(request, { readXml: parseStrictXml }));
}

export const collectionRoutes = [
  route({
    name: 'createCollection',
    method: 'post',
    path: '/v1/collections',
    summary: 'Create a collection',
    body: { schema: collectionRequestSchema, example: EXAMPLE },
    responses: {
      201: { description: 'The collection.', schema: collectionSchema, headers: ['Location', 'ETag'] },
      404: 'A file or a collection that it names is unknown.',
      ...REFUSED,
    },
    async handle({ request, response, caller, collections, addresses }) {
      const collection = await collections.create(caller, await readDraft(request, collectionRequestSchema));
      response.status(201).location(addresses.collection(collection.id));
      send(tagged(response, collection), collectionSchema, collection);
    },
  }),
  route({
    name: 'listCollections',
    method: 'get',
    path: '/v1/collections',
    summary: 'List collections, newest first',
    query: z.object({
      typeId: word.optional(),
      state: word.optional(),
      limit: z.coerce.number().int().min(1).max(200).default(50),
      cursor: z.string().optional().describe('The `next` of the page before.'),
    }),
    responses: { 200: { description: 'A page of collections, without elements.', schema: collectionListSchema } },
    handle: async ({ response, caller, query, collections }) =>
      send(response, collectionListSchema, await collections.list(caller, query)),
  }),
  route({
    name: 'getCollection',
    method: 'get',
    path: '/v1/collections/{id}',
    summary: 'Get a collection',
    responses: { 200: { description: 'The collection.', schema: collectionSchema, headers: ['ETag'] } },
    async handle({ response, caller, path, collections }) {
      const collection = await collections.get(caller, path.id);
      send(tagged(response, collection), collectionSchema, collection);
    },
  }),
  route({
    name: 'updateCollection',
    method: 'put',
    path: '/v1/collections/{id}',
    summary: 'Change a collection',
    headers: IF_MATCH,
    body: { schema: collectionRequestSchema, example: EXAMPLE },
    responses: {
      200: { description: 'The collection.', schema: collectionSchema, headers: ['ETag'] },
      ...REFUSED,
      ...STALE_OR_MISSING,
    },
    async handle(call) {
      const { request, response, collections } = call;
      requireIfMatch(request);
      const collection = await collections.replace(changeOf(call), await readDraft(request, collectionRequestSchema));
      send(tagged(response, collection), collectionSchema, collection);
    },
  }),
  route({
    name: 'deleteCollection',
    method: 'delete',
    path: '/v1/collections/{id}',
    summary: 'Delete a collection, and let go of its files',
    headers: IF_MATCH,
    responses: { 204: { description: 'The collection is gone.' }, 409: 'Another collection refers to it.', ...STALE },
    async handle(call) {
      await call.collections.remove(changeOf(call));
      call.response.status(204).end();
    },
  }),
  route({
    name: 'getCollectionView',
    method: 'get',
    path: '/v1/collections/{id}/views/{name}',
    summary: 'Get the tree that a view makes of a collection',
    responses: { 200: { description: 'The tree.', schema: viewSchema, headers: ['ETag'] } },
    async handle({ request, response, caller, path, collections }) {
      const { collection, ...view } = await collections.view(caller, path.id, path.name);
      // The tree depends on the type's rules too, so a copy of the same version may still be out of date.
      delete request.headers['if-none-match'];
      send(tagged(response, collection), viewSchema, view);
    },
  }),
];

export const collectionTypeRoutes = [
  route({
    name: 'listCollectionTypes',
    method: 'get',
    path: '/v1/collection-types',
    summary: 'List the collection types',
    responses: { 200: { description: 'The types.', schema: collectionTypeListSchema } },
    handle: ({ response, collectionTypes }) =>
      send(response, collectionTypeListSchema, { collectionTypes: collectionTypes.list().map(presentCollectionType) }),
  }),
  route({
    name: 'getCollectionType',
    method: 'get',
    path: '/v1/collection-types/{id}',
    summary: 'Get a collection type',
    responses: { 200: { description: 'The type.', schema: collectionTypeSchema } },
    handle: ({ response, path, collectionTypes }) =>
      send(response, collectionTypeSchema, presentCollectionType(collectionTypes.get(path.id))),
  }),
];
