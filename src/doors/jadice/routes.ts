import type { Request, Response } from 'express';
import { DocgateError } from '../../errors.ts';
import type { Addresses } from '../../wire/addresses.ts';
import type { DoorContext } from '../context.ts';
import { preferredType } from '../http/answer.ts';
import { sendFile } from '../http/download.ts';
import { callerOf } from '../http/exchange.ts';
import { sendProblem } from '../http/problem.ts';
import { readBody, readFile } from '../http/request-body.ts';
import { findJobTemplate, listJobTemplates } from './job-templates.ts';
import { showJob, showTemplate, toSubmission, type Shape } from './shapes.ts';
import { readJobXml, writeXml } from './xml.ts';

export const BASE_PATH = '/jadiceServer';
export const JSON_TYPE = 'application/json';
export const XML_TYPE = 'application/xml';
export const TEXT_TYPE = 'text/plain';
const XML_TYPES = [XML_TYPE, 'text/xml'];

interface Call extends DoorContext {
  request: Request;
  response: Response;
}

export interface Route {
  method: 'get' | 'post' | 'delete';
  path: string;
  operationId: string;
  summary: string;
  takes?: Shape | 'form';
  gives?: Shape | 'bytes';
  handle(call: Call): Promise<void> | void;
}

function send(response: Response, root: string, value: object, xmlFirst: boolean = false): void {
  const offers = xmlFirst || response.req.is(XML_TYPES) ? [...XML_TYPES, JSON_TYPE] : [JSON_TYPE, ...XML_TYPES];
  const type = preferredType(response.req, offers) ?? JSON_TYPE;
  response.vary('Accept').type(type);
  response.send(type === JSON_TYPE ? JSON.stringify(value) : writeXml(root, value));
}

function sendCreated(addresses: Addresses, response: Response, root: string, id: string, value: object): void {
  response.status(201).location(`${addresses.base}${BASE_PATH}/${root}s/${id}`);
  if (preferredType(response.req, [JSON_TYPE, ...XML_TYPES, TEXT_TYPE]) === TEXT_TYPE)
    response.type(TEXT_TYPE).send(id);
  else send(response, root, value);
}

/** Beyond ASCII, a MIME header needs an encoded word (RFC 2047). */
function headerText(text: string): string {
  return /^[ -~]*$/.test(text) ? text : `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;
}

export const ROUTES: Route[] = [
  {
    method: 'post',
    path: '/files',
    operationId: 'uploadFile',
    summary: 'Uploads a file for jobs to name.',
    takes: 'form',
    gives: 'file',
    async handle({ files, addresses, request, response }: Call): Promise<void> {
      const { fileId } = await files.receive(async (intake) => {
        const { name, upload } = await readFile(request, intake);
        return files.add(callerOf(request), name, upload);
      });
      sendCreated(addresses, response, 'file', fileId, { fileId });
    },
  },
  {
    method: 'get',
    path: '/files/:fileId',
    operationId: 'downloadFile',
    summary: 'Downloads an upload or a result.',
    gives: 'bytes',
    async handle({ files, request, response }: Call): Promise<void> {
      const file = await files.get(callerOf(request), String(request.params.fileId));
      await sendFile(request, response.set('Content-Description', headerText(file.name)), files, file);
    },
  },
  {
    method: 'delete',
    path: '/files/:fileId',
    operationId: 'deleteFile',
    summary: 'Deletes a file that no unfinished job needs.',
    async handle({ files, request, response }: Call): Promise<void> {
      await files.remove(callerOf(request), String(request.params.fileId));
      response.status(204).end();
    },
  },
  {
    method: 'get',
    path: '/templates',
    operationId: 'listTemplates',
    summary: 'Lists the ids of the templates.',
    gives: 'templates',
    async handle({ templates, response }: Call): Promise<void> {
      send(response, 'templates', { templates: await listJobTemplates(templates) });
    },
  },
  {
    method: 'get',
    path: '/templates/:templateId',
    operationId: 'getTemplate',
    summary: 'Shows a template with its parameters and nodes.',
    gives: 'template',
    async handle({ templates, request, response }: Call): Promise<void> {
      try {
        send(response, 'job', showTemplate(await findJobTemplate(templates, String(request.params.templateId))), true);
      } catch (error) {
        if (!(error instanceof DocgateError) || error.code !== 'UNKNOWN_TEMPLATE') throw error;
        sendProblem(response, 404, error);
      }
    },
  },
  {
    method: 'post',
    path: '/jobs',
    operationId: 'createJob',
    summary: 'Creates and queues a job.',
    takes: 'jobRequest',
    gives: 'job',
    async handle({ jobs, templates, addresses, request, response }: Call): Promise<void> {
      const submission = await toSubmission(await readBody(request, { readXml: readJobXml }), templates);
      const job = await jobs.submit(callerOf(request), submission);
      sendCreated(addresses, response, 'job', job.id, await showJob(job, templates));
    },
  },
  {
    method: 'get',
    path: '/jobs/:jobId',
    operationId: 'getJob',
    summary: 'Shows the state and results of a job.',
    gives: 'job',
    async handle({ jobs, templates, request, response }: Call): Promise<void> {
      const job = await jobs.get(callerOf(request), String(request.params.jobId));
      send(response, 'job', await showJob(job, templates));
    },
  },
  {
    method: 'delete',
    path: '/jobs/:jobId',
    operationId: 'deleteJob',
    summary: 'Aborts a job that has not ended, and removes it with its results.',
    async handle({ jobs, request, response }: Call): Promise<void> {
      await jobs.remove(callerOf(request), String(request.params.jobId));
      response.status(204).end();
    },
  },
];
