import type { Request, Response } from 'express';
import type { z } from 'zod';
import type { Caller } from '../../jobs/index.ts';
import type { DoorContext } from '../context.ts';

export interface Answer {
  description: string;
  /** A named schema, sent as JSON or XML. */
  schema?: z.ZodType;
  /** The type of any other body. */
  mediaType?: string;
  headers?: string[];
}

/** By status. A bare text describes a problem document. */
export type Answers = Record<number, Answer | string>;

/** The ways in which a body may be sent. The handler reads it, because most bodies stream. */
export interface DocumentedBody {
  /** A named schema, sent as JSON or XML. */
  schema?: z.ZodType;
  /** A body in JSON that works as it stands. An API browser would make up one that does not. */
  example?: object;
  form?: z.ZodType;
  /** A file may be the bare body. */
  bare?: boolean;
  optional?: boolean;
}

type PathNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | PathNames<Rest> : never;

export interface Call<Path extends string = string, Query = unknown> extends DoorContext {
  request: Request;
  response: Response;
  caller: Caller;
  path: Record<PathNames<Path>, string>;
  query: Query;
}

/** All there is to say about a route. Both the router and the OpenAPI document are made from it. */
export interface Route<Path extends string = string, Query extends z.ZodObject = z.ZodObject> {
  /** The `operationId`, which generated clients name their methods by. */
  name: string;
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** As OpenAPI writes it: `/v1/jobs/{id}`. */
  path: Path;
  summary: string;
  /** Needs no credentials. Its `caller` is one who may see nothing. */
  public?: boolean;
  query?: Query;
  /** The request headers that it heeds, each with its description. */
  headers?: Record<string, string>;
  body?: DocumentedBody;
  responses: Answers;
  handle(call: Call<Path, z.output<Query>>): Promise<void> | void;
}

export const PATH_NAME = /\{(\w+)\}/g;

/** Gives the handler the types of its own path and query. */
export function route<Path extends string, Query extends z.ZodObject>(declared: Route<Path, Query>): Route {
  return declared;
}
