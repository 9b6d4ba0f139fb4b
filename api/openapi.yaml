openapi: 3.1.0
info:
  title: docgate
  version: 0.1.0
  description: A self-hosted gateway that converts mail, scans, Office files and
    archives to PDF, over SOAP, AMQP, JMS or REST
servers:
  - url: http://127.0.0.1:8080
tags:
  - name: Jobs
  - name: Events
  - name: Deliveries
  - name: Files
  - name: Templates
  - name: Collections
  - name: Overview
  - name: Service
paths:
  /v1/jobs:
    post:
      operationId: submitJob
      summary: Submit a job
      tags:
        - Jobs
      parameters:
        - name: Idempotency-Key
          in: header
          description: A repeat of the request under this key gives the same job.
          schema:
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: "#/components/schemas/JobForm"
          application/json:
            schema:
              $ref: "#/components/schemas/JobRequest"
          application/xml:
            schema:
              $ref: "#/components/schemas/JobRequest"
      responses:
        "202":
          description: The job is stored.
          headers:
            Location:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The idempotency key was used for a different request.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listJobs
      summary: List and search jobs
      tags:
        - Jobs
      parameters:
        - name: q
          in: query
          description: Text to find in each input name, the reference and the error. Case
            and accents do not count.
          required: false
          schema:
            description: Text to find in each input name, the reference and the error. Case
              and accents do not count.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: match
          in: query
          description: How `q` is compared. `regex` takes RE2's syntax.
          required: false
          schema:
            default: contains
            description: How `q` is compared. `regex` takes RE2's syntax.
            type: string
            enum:
              - contains
              - starts
              - exact
              - regex
        - name: state
          in: query
          description: Takes one or more of open, queued, running, succeeded, failed,
            cancelled, with commas between.
          required: false
          schema:
            description: Takes one or more of open, queued, running, succeeded, failed,
              cancelled, with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: template
          in: query
          description: One, or several with commas between.
          required: false
          schema:
            description: One, or several with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: door
          in: query
          description: Takes one or more of rest, soap, amqp, jadice, jms, with commas
            between.
          required: false
          schema:
            description: Takes one or more of rest, soap, amqp, jadice, jms, with commas
              between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: client
          in: query
          description: One, or several with commas between.
          required: false
          schema:
            description: One, or several with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: warning
          in: query
          description: Takes one or more of the codes of warnings, such as TEXT_DIFFERS,
            or any, with commas between.
          required: false
          schema:
            description: Takes one or more of the codes of warnings, such as TEXT_DIFFERS,
              or any, with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: from
          in: query
          description: Created at this time or later.
          required: false
          schema:
            description: Created at this time or later.
            type: string
            format: date-time
            pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|([+-](?:[01]\d|2[0-3]):[0-5]\d)))$
        - name: to
          in: query
          description: Created before this time.
          required: false
          schema:
            description: Created before this time.
            type: string
            format: date-time
            pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|([+-](?:[01]\d|2[0-3]):[0-5]\d)))$
        - name: invert
          in: query
          description: Takes one or more of q, state, template, door, client, time,
            warning, with commas between.
          required: false
          schema:
            description: Takes one or more of q, state, template, door, client, time,
              warning, with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: sort
          in: query
          description: A leading `-` sorts downwards. Of equals, the newest is first.
          required: false
          schema:
            default: -createdAt
            description: A leading `-` sorts downwards. Of equals, the newest is first.
            type: string
            enum:
              - createdAt
              - -createdAt
              - name
              - -name
              - state
              - -state
              - template
              - -template
              - door
              - -door
              - client
              - -client
              - duration
              - -duration
        - name: offset
          in: query
          description: How many jobs to pass over.
          required: false
          schema:
            description: How many jobs to pass over.
            type: integer
            minimum: 0
            maximum: 9007199254740991
        - name: limit
          in: query
          required: false
          schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          in: query
          description: The `next` of the page before. Only in the default order.
          required: false
          schema:
            description: The `next` of the page before. Only in the default order.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
      responses:
        "200":
          description: One page of jobs.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/JobList"
            application/xml:
              schema:
                $ref: "#/components/schemas/JobList"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/convert:
    post:
      operationId: convert
      summary: Submit a job and wait for its result
      tags:
        - Jobs
      parameters:
        - name: Idempotency-Key
          in: header
          description: A repeat of the request under this key gives the same job.
          schema:
            type: string
        - name: Prefer
          in: header
          description: "`wait=N` holds the request until the job ends, for N seconds at
            most."
          schema:
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: "#/components/schemas/JobForm"
          application/json:
            schema:
              $ref: "#/components/schemas/JobRequest"
          application/xml:
            schema:
              $ref: "#/components/schemas/JobRequest"
      responses:
        "200":
          description: The result, or a ZIP of several.
          headers:
            Content-Disposition:
              required: true
              schema:
                type: string
            ETag:
              required: true
              schema:
                type: string
            Docgate-Job-Id:
              required: true
              schema:
                type: string
            Docgate-Warnings:
              required: true
              schema:
                type: string
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "202":
          description: The job has not ended yet.
          headers:
            Location:
              required: true
              schema:
                type: string
            Retry-After:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The idempotency key was used for a different request.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "410":
          description: The job was cancelled, or its result is gone.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "422":
          description: The job failed because of its input.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "500":
          description: The job failed because of docgate.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}:
    get:
      operationId: getJob
      summary: Get a job
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The job.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    patch:
      operationId: changeJob
      summary: Change a job that has not started
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/JobChange"
            example:
              priority: high
          application/xml:
            schema:
              $ref: "#/components/schemas/JobChange"
      responses:
        "200":
          description: The job as it is now.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The job has started.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteJob
      summary: Cancel a job, and remove it with its own files
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "204":
          description: The job is gone.
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/result:
    get:
      operationId: getResult
      summary: Download a job's result
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: Prefer
          in: header
          description: "`wait=N` holds the request until the job ends, for N seconds at
            most."
          schema:
            type: string
        - name: Range
          in: header
          description: One range of bytes, such as `bytes=1024-`.
          schema:
            type: string
        - name: If-Range
          in: header
          description: The range counts only if the file still has this ETag.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: The ETag of a copy that the client has.
          schema:
            type: string
      responses:
        "200":
          description: The result, or a ZIP of several.
          headers:
            Content-Disposition:
              required: true
              schema:
                type: string
            ETag:
              required: true
              schema:
                type: string
            Docgate-Job-Id:
              required: true
              schema:
                type: string
            Docgate-Warnings:
              required: true
              schema:
                type: string
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "202":
          description: The job has not ended yet.
          headers:
            Location:
              required: true
              schema:
                type: string
            Retry-After:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "206":
          description: The range.
          headers:
            Content-Range:
              required: true
              schema:
                type: string
            ETag:
              required: true
              schema:
                type: string
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "304":
          description: The client's copy is good.
          headers:
            ETag:
              required: true
              schema:
                type: string
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "410":
          description: The job was cancelled, or its result is gone.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "416":
          description: The range lies outside the file.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "422":
          description: The job failed because of its input.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "500":
          description: The job failed because of docgate.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/job-counts:
    get:
      operationId: countJobs
      summary: Count jobs, in all and by group
      tags:
        - Jobs
      parameters:
        - name: q
          in: query
          description: Text to find in each input name, the reference and the error. Case
            and accents do not count.
          required: false
          schema:
            description: Text to find in each input name, the reference and the error. Case
              and accents do not count.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: match
          in: query
          description: How `q` is compared. `regex` takes RE2's syntax.
          required: false
          schema:
            default: contains
            description: How `q` is compared. `regex` takes RE2's syntax.
            type: string
            enum:
              - contains
              - starts
              - exact
              - regex
        - name: state
          in: query
          description: Takes one or more of open, queued, running, succeeded, failed,
            cancelled, with commas between.
          required: false
          schema:
            description: Takes one or more of open, queued, running, succeeded, failed,
              cancelled, with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: template
          in: query
          description: One, or several with commas between.
          required: false
          schema:
            description: One, or several with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: door
          in: query
          description: Takes one or more of rest, soap, amqp, jadice, jms, with commas
            between.
          required: false
          schema:
            description: Takes one or more of rest, soap, amqp, jadice, jms, with commas
              between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: client
          in: query
          description: One, or several with commas between.
          required: false
          schema:
            description: One, or several with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: warning
          in: query
          description: Takes one or more of the codes of warnings, such as TEXT_DIFFERS,
            or any, with commas between.
          required: false
          schema:
            description: Takes one or more of the codes of warnings, such as TEXT_DIFFERS,
              or any, with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: from
          in: query
          description: Created at this time or later.
          required: false
          schema:
            description: Created at this time or later.
            type: string
            format: date-time
            pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|([+-](?:[01]\d|2[0-3]):[0-5]\d)))$
        - name: to
          in: query
          description: Created before this time.
          required: false
          schema:
            description: Created before this time.
            type: string
            format: date-time
            pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|([+-](?:[01]\d|2[0-3]):[0-5]\d)))$
        - name: invert
          in: query
          description: Takes one or more of q, state, template, door, client, time,
            warning, with commas between.
          required: false
          schema:
            description: Takes one or more of q, state, template, door, client, time,
              warning, with commas between.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
        - name: groupBy
          in: query
          required: false
          schema:
            type: string
            enum:
              - state
              - template
              - door
              - client
      responses:
        "200":
          description: The groups are sorted by value.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/JobCounts"
            application/xml:
              schema:
                $ref: "#/components/schemas/JobCounts"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/inputs:
    post:
      operationId: addInput
      summary: Add an input to an open job
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: name
          in: query
          description: The name of a file sent as the bare body.
          required: false
          schema:
            description: The name of a file sent as the bare body.
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: "#/components/schemas/FileForm"
          application/json:
            schema:
              $ref: "#/components/schemas/Input"
            example:
              name: hello.txt
              contentBase64: SGVsbG8K
          application/xml:
            schema:
              $ref: "#/components/schemas/Input"
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: The job as it is now.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The job is not open.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/complete:
    post:
      operationId: completeJob
      summary: Close an open job and queue it
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "202":
          description: The job is queued.
          headers:
            Location:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The job cannot be completed in its state.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/cancel:
    post:
      operationId: cancelJob
      summary: Cancel a job, running or not
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The job as it is now.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The job has already succeeded or failed.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/retry:
    post:
      operationId: retryJob
      summary: Run a failed or cancelled job again
      tags:
        - Jobs
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/JobRetry"
            example:
              parameters: {}
          application/xml:
            schema:
              $ref: "#/components/schemas/JobRetry"
      responses:
        "202":
          description: The job is queued.
          headers:
            Location:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The job has neither failed nor been cancelled.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/events:
    get:
      operationId: followJob
      summary: Follow a job from its present state to its end
      tags:
        - Events
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The events `state`, `progress` and `removed`. The data of each is a
            `JobEvent` in JSON.
          content:
            text/event-stream: {}
        "204":
          description: A client that has seen the end has reconnected.
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/events:
    get:
      operationId: followJobs
      summary: Follow all the caller's jobs, starting with those that have not ended
      tags:
        - Events
      parameters: []
      responses:
        "200":
          description: The events `state`, `progress` and `removed`. The data of each is a
            `JobEvent` in JSON.
          content:
            text/event-stream: {}
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/deliveries:
    get:
      operationId: listDeliveries
      summary: List a job's notifications, with their attempts and answers
      tags:
        - Deliveries
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The deliveries; none before the job ends.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/DeliveryList"
            application/xml:
              schema:
                $ref: "#/components/schemas/DeliveryList"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/deliveries/{deliveryId}/replay:
    post:
      operationId: replayDelivery
      summary: Send a notification again
      tags:
        - Deliveries
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: deliveryId
          in: path
          required: true
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/DeliveryReplay"
            example: {}
          application/xml:
            schema:
              $ref: "#/components/schemas/DeliveryReplay"
      responses:
        "202":
          description: The delivery is due again.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Delivery"
            application/xml:
              schema:
                $ref: "#/components/schemas/Delivery"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: Its headers must be given again.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/files:
    post:
      operationId: uploadFile
      summary: Upload a file for jobs to name
      tags:
        - Files
      parameters:
        - name: name
          in: query
          description: The name of a file sent as the bare body.
          required: false
          schema:
            description: The name of a file sent as the bare body.
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: "#/components/schemas/FileForm"
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "201":
          description: The file is stored.
          headers:
            Location:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/File"
            application/xml:
              schema:
                $ref: "#/components/schemas/File"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/files/{id}:
    get:
      operationId: downloadFile
      summary: Download a file, with credentials or by a pre-signed link
      tags:
        - Files
      security:
        - {}
        - bearer: []
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: expires
          in: query
          description: Part of a pre-signed link.
          required: false
          schema:
            description: Part of a pre-signed link.
            type: string
        - name: signature
          in: query
          description: Part of a pre-signed link.
          required: false
          schema:
            description: Part of a pre-signed link.
            type: string
        - name: Range
          in: header
          description: One range of bytes, such as `bytes=1024-`.
          schema:
            type: string
        - name: If-Range
          in: header
          description: The range counts only if the file still has this ETag.
          schema:
            type: string
        - name: If-None-Match
          in: header
          description: The ETag of a copy that the client has.
          schema:
            type: string
      responses:
        "200":
          description: The file.
          headers:
            Content-Disposition:
              required: true
              schema:
                type: string
            ETag:
              required: true
              schema:
                type: string
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "206":
          description: The range.
          headers:
            Content-Range:
              required: true
              schema:
                type: string
            ETag:
              required: true
              schema:
                type: string
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "304":
          description: The client's copy is good.
          headers:
            ETag:
              required: true
              schema:
                type: string
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: The link has expired or was altered.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "416":
          description: The range lies outside the file.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteFile
      summary: Delete a file
      tags:
        - Files
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "204":
          description: The file is gone.
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: A job or a collection still needs the file.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/files/{id}/link:
    post:
      operationId: linkFile
      summary: Make a pre-signed link to a file
      tags:
        - Files
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: A link that needs no credentials.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/SignedLink"
            application/xml:
              schema:
                $ref: "#/components/schemas/SignedLink"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/templates:
    get:
      operationId: listTemplates
      summary: List the templates
      tags:
        - Templates
      parameters:
        - name: all
          in: query
          description: "For an admin: the disabled ones too."
          required: false
          schema:
            description: "For an admin: the disabled ones too."
            type: string
      responses:
        "200":
          description: The enabled templates.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/TemplateList"
            application/xml:
              schema:
                $ref: "#/components/schemas/TemplateList"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/templates/{id}:
    get:
      operationId: getTemplate
      summary: Get a template with its parameters; for an admin, with its source
      tags:
        - Templates
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: all
          in: query
          description: "For an admin: even if it is disabled."
          required: false
          schema:
            description: "For an admin: even if it is disabled."
            type: string
      responses:
        "200":
          description: The template.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Template"
            application/xml:
              schema:
                $ref: "#/components/schemas/Template"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    put:
      operationId: saveTemplate
      summary: Create or change a template, for the whole cluster
      tags:
        - Templates
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: check
          in: query
          description: Only check it.
          required: false
          schema:
            description: Only check it.
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/TemplateSource"
          application/xml:
            schema:
              $ref: "#/components/schemas/TemplateSource"
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: The template.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Template"
            application/xml:
              schema:
                $ref: "#/components/schemas/Template"
        "201":
          description: The template.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Template"
            application/xml:
              schema:
                $ref: "#/components/schemas/Template"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: The caller is no admin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    patch:
      operationId: switchTemplate
      summary: Enable or disable a template
      tags:
        - Templates
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/TemplateSwitch"
          application/xml:
            schema:
              $ref: "#/components/schemas/TemplateSwitch"
      responses:
        "200":
          description: The template.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Template"
            application/xml:
              schema:
                $ref: "#/components/schemas/Template"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: The caller is no admin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteTemplate
      summary: Drop a stored template, or the changes to one from a file
      tags:
        - Templates
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "204":
          description: It is dropped.
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: The caller is no admin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: It comes from a file.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections:
    post:
      operationId: createCollection
      summary: Create a collection
      tags:
        - Collections
      parameters: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/CollectionRequest"
            example:
              typeId: generic
              metadata:
                title: Claim 1042
          application/xml:
            schema:
              $ref: "#/components/schemas/CollectionRequest"
      responses:
        "201":
          description: The collection.
          headers:
            Location:
              required: true
              schema:
                type: string
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Collection"
            application/xml:
              schema:
                $ref: "#/components/schemas/Collection"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: A URL leads to an address that the gateway may not call.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: A file or a collection that it names is unknown.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: An id is taken, a reference would make a cycle, or something
            unchangeable would change.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listCollections
      summary: List collections, newest first
      tags:
        - Collections
      parameters:
        - name: typeId
          in: query
          required: false
          schema:
            type: string
            minLength: 1
            maxLength: 200
        - name: state
          in: query
          required: false
          schema:
            type: string
            minLength: 1
            maxLength: 200
        - name: limit
          in: query
          required: false
          schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 200
        - name: cursor
          in: query
          description: The `next` of the page before.
          required: false
          schema:
            description: The `next` of the page before.
            type: string
      responses:
        "200":
          description: A page of collections, without elements.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionList"
            application/xml:
              schema:
                $ref: "#/components/schemas/CollectionList"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections/{id}:
    get:
      operationId: getCollection
      summary: Get a collection
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The collection.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Collection"
            application/xml:
              schema:
                $ref: "#/components/schemas/Collection"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    put:
      operationId: updateCollection
      summary: Change a collection
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/CollectionRequest"
            example:
              typeId: generic
              metadata:
                title: Claim 1042
          application/xml:
            schema:
              $ref: "#/components/schemas/CollectionRequest"
      responses:
        "200":
          description: The collection.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Collection"
            application/xml:
              schema:
                $ref: "#/components/schemas/Collection"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: A URL leads to an address that the gateway may not call.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: An id is taken, a reference would make a cycle, or something
            unchangeable would change.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "428":
          description: "`If-Match` is missing."
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteCollection
      summary: Delete a collection, and let go of its files
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      responses:
        "204":
          description: The collection is gone.
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: Another collection refers to it.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections/{id}/views/{name}:
    get:
      operationId: getCollectionView
      summary: Get the tree that a view makes of a collection
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: name
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The tree.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionView"
            application/xml:
              schema:
                $ref: "#/components/schemas/CollectionView"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections/{id}/elements:
    get:
      operationId: listElements
      summary: List a collection's elements
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The elements, in order.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ElementList"
            application/xml:
              schema:
                $ref: "#/components/schemas/ElementList"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: addElement
      summary: Add an element at the end of a collection
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: "#/components/schemas/ElementForm"
          application/json:
            schema:
              $ref: "#/components/schemas/ElementRequest"
            example:
              metadata:
                title: Remark
              specification:
                type: embeddedArtifact
                content: Seen.
          application/xml:
            schema:
              $ref: "#/components/schemas/ElementRequest"
      responses:
        "201":
          description: The element, with the collection's ETag.
          headers:
            Location:
              required: true
              schema:
                type: string
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Element"
            application/xml:
              schema:
                $ref: "#/components/schemas/Element"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: A URL leads to an address that the gateway may not call.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: An id is taken, a reference would make a cycle, or something
            unchangeable would change.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections/{id}/elements/{elementId}:
    get:
      operationId: getElement
      summary: Get an element
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: elementId
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The element, with the collection's ETag.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Element"
            application/xml:
              schema:
                $ref: "#/components/schemas/Element"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    put:
      operationId: updateElement
      summary: Change an element
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: elementId
          in: path
          required: true
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ElementRequest"
            example:
              metadata:
                title: Remark
              specification:
                type: embeddedArtifact
                content: Seen.
          application/xml:
            schema:
              $ref: "#/components/schemas/ElementRequest"
      responses:
        "200":
          description: The element, with the collection's ETag.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Element"
            application/xml:
              schema:
                $ref: "#/components/schemas/Element"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: A URL leads to an address that the gateway may not call.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: An id is taken, a reference would make a cycle, or something
            unchangeable would change.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "428":
          description: "`If-Match` is missing."
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteElement
      summary: Delete an element, and let go of its files
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: elementId
          in: path
          required: true
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      responses:
        "204":
          description: The element is gone.
          headers:
            ETag:
              required: true
              schema:
                type: string
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections/{id}/elements/{elementId}/confirm-marks:
    post:
      operationId: confirmMarks
      summary: Confirm that an element's marks and chosen pages fit its pages as they
        are converted now
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: elementId
          in: path
          required: true
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      responses:
        "200":
          description: The element, with the collection's ETag.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Element"
            application/xml:
              schema:
                $ref: "#/components/schemas/Element"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections/{id}/elements/{elementId}/events/{name}:
    post:
      operationId: runElementEvent
      summary: Run an event rule on an element
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: elementId
          in: path
          required: true
          schema:
            type: string
        - name: name
          in: path
          required: true
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      responses:
        "200":
          description: The element, with the collection's ETag.
          headers:
            ETag:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Element"
            application/xml:
              schema:
                $ref: "#/components/schemas/Element"
        "400":
          description: The rule made an element that is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: A URL leads to an address that the gateway may not call.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: An id is taken, a reference would make a cycle, or something
            unchangeable would change.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collections/{id}/export:
    post:
      operationId: exportCollection
      summary: Export a view of a collection, as a job
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
        - name: Idempotency-Key
          in: header
          description: A repeat under this key gives the same job, as long as the view is
            the same.
          schema:
            type: string
        - name: If-Match
          in: header
          description: The collection's ETag. The request is refused if it has changed
            since.
          schema:
            type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ExportRequest"
            example:
              template: x2pdf
              tableOfContents: true
          application/xml:
            schema:
              $ref: "#/components/schemas/ExportRequest"
      responses:
        "202":
          description: The job is stored.
          headers:
            Location:
              required: true
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
            application/xml:
              schema:
                $ref: "#/components/schemas/Job"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "409":
          description: The view is empty or holds the original of a redacted document, or
            the idempotency key is taken.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "412":
          description: The collection has changed since the version in `If-Match`.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "413":
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collection-types:
    get:
      operationId: listCollectionTypes
      summary: List the collection types
      tags:
        - Collections
      parameters: []
      responses:
        "200":
          description: The types.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionTypeList"
            application/xml:
              schema:
                $ref: "#/components/schemas/CollectionTypeList"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/collection-types/{id}:
    get:
      operationId: getCollectionType
      summary: Get a collection type
      tags:
        - Collections
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The type.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CollectionType"
            application/xml:
              schema:
                $ref: "#/components/schemas/CollectionType"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/me:
    get:
      operationId: getCaller
      summary: See whom the credentials stand for
      tags:
        - Overview
      parameters: []
      responses:
        "200":
          description: The caller.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Caller"
            application/xml:
              schema:
                $ref: "#/components/schemas/Caller"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/statistics:
    get:
      operationId: getStatistics
      summary: Get throughput, failures and queue depth over time
      tags:
        - Overview
      parameters:
        - name: range
          in: query
          required: false
          schema:
            default: 1h
            type: string
            enum:
              - 1h
              - 24h
              - 7d
      responses:
        "200":
          description: Of the jobs that the caller may see.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Statistics"
            application/xml:
              schema:
                $ref: "#/components/schemas/Statistics"
        "400":
          description: The request is not valid.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/workers:
    get:
      operationId: listWorkers
      summary: List the processes that convert, with their engines
      tags:
        - Overview
      parameters: []
      responses:
        "200":
          description: Those heard from lately.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/WorkerList"
            application/xml:
              schema:
                $ref: "#/components/schemas/WorkerList"
        "401":
          description: The credentials are missing or wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        "403":
          description: The caller is no admin.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /healthz:
    get:
      operationId: getHealth
      summary: See whether the process is alive
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters: []
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Health"
            application/xml:
              schema:
                $ref: "#/components/schemas/Health"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /readyz:
    get:
      operationId: getReadiness
      summary: See whether jobs can be accepted
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters: []
      responses:
        "200":
          description: They can. Without the broker they wait for it.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Readiness"
            application/xml:
              schema:
                $ref: "#/components/schemas/Readiness"
        "503":
          description: The database or the file store is away, or a queue door is stalled.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Readiness"
            application/xml:
              schema:
                $ref: "#/components/schemas/Readiness"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /metrics:
    get:
      operationId: getMetrics
      summary: Get the metrics of this process
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters: []
      responses:
        "200":
          description: Prometheus's text format.
          content:
            text/plain: {}
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /:
    get:
      operationId: getConsole
      summary: Open the console in a browser
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters: []
      responses:
        "200":
          description: The page.
          content:
            text/html: {}
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /console/{name}:
    get:
      operationId: getConsoleFile
      summary: Get a file of the console
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters:
        - name: name
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The file.
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /openapi.json:
    get:
      operationId: getOpenApiJson
      summary: Get this document in JSON
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters: []
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/json: {}
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /openapi.yaml:
    get:
      operationId: getOpenApiYaml
      summary: Get this document in YAML
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters: []
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/yaml: {}
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /docs:
    get:
      operationId: getDocs
      summary: Read and try the API in a browser
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters: []
      responses:
        "200":
          description: The page.
          content:
            text/html: {}
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
  /docs/{name}:
    get:
      operationId: getDocsFile
      summary: Get a script or style sheet of that page
      tags:
        - Service
      security:
        - {}
        - bearer: []
      parameters:
        - name: name
          in: path
          required: true
          schema:
            type: string
      responses:
        "200":
          description: The file.
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "404":
          description: There is no such thing, or no longer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
        default:
          description: Another problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
            application/problem+xml:
              schema:
                $ref: "#/components/schemas/Problem"
security:
  - bearer: []
  - basic: []
components:
  schemas:
    Callback:
      type: object
      properties:
        url:
          type: string
          maxLength: 4096
          format: uri
        method:
          default: POST
          type: string
          enum:
            - POST
            - PUT
        key:
          description: Comes back in the notification.
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        format:
          default: json
          type: string
          enum:
            - json
            - soap11
            - soap12
        headers:
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: string
          description: HTTP headers to send, such as `Authorization`. Their values are
            never shown.
      required:
        - url
      additionalProperties: false
      xml:
        name: callback
    Input:
      anyOf:
        - type: object
          properties:
            fileId:
              type: string
              maxLength: 1024
              pattern: ^[^\0]*$
          required:
            - fileId
          additionalProperties: false
        - type: object
          properties:
            name:
              type: string
              maxLength: 1024
              pattern: ^[^\0]*$
            contentBase64:
              type: string
          required:
            - name
            - contentBase64
          additionalProperties: false
        - type: object
          properties:
            url:
              type: string
              maxLength: 4096
              format: uri
            name:
              type: string
              maxLength: 1024
              pattern: ^[^\0]*$
            headers:
              type: object
              propertyNames:
                type: string
              additionalProperties:
                type: string
              description: HTTP headers to send, such as `Authorization`. Their values are
                never shown.
          required:
            - url
          additionalProperties: false
      xml:
        name: input
    JobRequest:
      type: object
      properties:
        template:
          description: "`x2pdf` unless given."
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        parameters:
          type: object
          propertyNames:
            type: string
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        callback:
          $ref: "#/components/schemas/Callback"
        reference:
          description: The client's own tag.
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        priority:
          type: string
          enum:
            - normal
            - high
        open:
          description: The job takes more inputs until it is completed.
          type:
            - boolean
            - string
        inputs:
          default: []
          type: array
          items:
            xml:
              name: input
            $ref: "#/components/schemas/Input"
          xml:
            wrapped: true
      additionalProperties: false
      xml:
        name: jobRequest
    JobChange:
      type: object
      properties:
        template:
          anyOf:
            - type: string
              maxLength: 1024
              pattern: ^[^\0]*$
            - type: "null"
        parameters:
          description: Merged with the job's; null removes one.
          anyOf:
            - type: object
              propertyNames:
                type: string
              additionalProperties:
                anyOf:
                  - anyOf:
                      - type: string
                        maxLength: 65536
                      - type: number
                      - type: boolean
                  - type: "null"
            - type: "null"
        callback:
          description: Null removes it.
          anyOf:
            - $ref: "#/components/schemas/Callback"
            - type: "null"
        reference:
          description: Null removes it.
          anyOf:
            - type: string
              maxLength: 1024
              pattern: ^[^\0]*$
            - type: "null"
        priority:
          anyOf:
            - type: string
              enum:
                - normal
                - high
            - type: "null"
      additionalProperties: false
      xml:
        name: jobChange
    JobRetry:
      type: object
      properties:
        parameters:
          description: "A password must be given again: it was erased."
          type: object
          propertyNames:
            type: string
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        callback:
          description: Replaces the job's, as when its token has expired.
          $ref: "#/components/schemas/Callback"
      additionalProperties: false
      xml:
        name: jobRetry
    DeliveryReplay:
      type: object
      properties:
        headers:
          description: They replace the callback's, which are erased once it is delivered.
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: string
      additionalProperties: false
      xml:
        name: deliveryReplay
    File:
      type: object
      properties:
        fileId:
          type: string
        name:
          type: string
        mediaType:
          type: string
        size:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        sha256:
          type: string
      required:
        - fileId
        - name
        - mediaType
        - size
        - sha256
      xml:
        name: file
    Result:
      type: object
      properties:
        fileId:
          type: string
        name:
          type: string
        mediaType:
          type: string
        size:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        sha256:
          type: string
        pages:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        url:
          type: string
          format: uri
          description: Needs no credentials, and expires.
      required:
        - fileId
        - name
        - mediaType
        - size
        - sha256
        - url
      xml:
        name: result
    Content:
      type: object
      properties:
        name:
          type: string
        mediaType:
          type: string
        size:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        status:
          type: string
          enum:
            - converted
            - embedded
            - skipped
        firstPage:
          description: Pages count from 1.
          type: integer
          minimum: 0
          maximum: 9007199254740991
        pages:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        children:
          type: array
          items:
            xml:
              name: content
            $ref: "#/components/schemas/Content"
          xml:
            wrapped: true
      required:
        - name
        - mediaType
        - size
        - status
        - children
      xml:
        name: content
    Warning:
      type: object
      properties:
        code:
          type: string
        message:
          type: string
        part:
          type: string
      required:
        - code
        - message
      xml:
        name: warning
    Step:
      type: object
      properties:
        id:
          type: string
        step:
          type: string
        outcome:
          type: string
        milliseconds:
          type: integer
          minimum: 0
          maximum: 9007199254740991
      required:
        - id
        - step
        - outcome
        - milliseconds
      xml:
        name: step
    Failure:
      type: object
      properties:
        code:
          type: string
          enum:
            - INVALID_REQUEST
            - UNAUTHORIZED
            - FORBIDDEN
            - NOT_FOUND
            - CONFLICT
            - UNKNOWN_TEMPLATE
            - LIMIT_EXCEEDED
            - BUSY
            - UNSUPPORTED_FORMAT
            - CORRUPT_INPUT
            - PASSWORD_REQUIRED
            - ENGINE_MISSING
            - TIMEOUT
            - INTERNAL
            - TEXT_DIFFERS
        message:
          type: string
      required:
        - code
        - message
      xml:
        name: failure
    Link:
      type: object
      properties:
        rel:
          type: string
        href:
          type: string
          format: uri
      required:
        - rel
        - href
      xml:
        name: link
    Job:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        state:
          type: string
          enum:
            - open
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        percent:
          type: number
          minimum: 0
          maximum: 100
        template:
          type: string
        parameters:
          type: object
          propertyNames:
            type: string
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
          description: Without the secret ones.
        reference:
          type:
            - string
            - "null"
        priority:
          type: string
          enum:
            - normal
            - high
        attempts:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        door:
          type: string
          enum:
            - rest
            - soap
            - amqp
            - jadice
            - jms
          description: The way by which the job came in.
        client:
          type: string
          description: The name of the client that submitted it.
        inputs:
          type: array
          items:
            xml:
              name: input
            $ref: "#/components/schemas/File"
          xml:
            wrapped: true
        results:
          type: array
          items:
            xml:
              name: result
            $ref: "#/components/schemas/Result"
          xml:
            wrapped: true
        contents:
          type: array
          items:
            xml:
              name: content
            $ref: "#/components/schemas/Content"
          xml:
            wrapped: true
        warnings:
          type: array
          items:
            xml:
              name: warning
            $ref: "#/components/schemas/Warning"
          xml:
            wrapped: true
        steps:
          type: array
          items:
            xml:
              name: step
            $ref: "#/components/schemas/Step"
          xml:
            wrapped: true
        error:
          anyOf:
            - $ref: "#/components/schemas/Failure"
            - type: "null"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        startedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
            - type: "null"
        finishedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
            - type: "null"
        links:
          type: array
          items:
            xml:
              name: link
            $ref: "#/components/schemas/Link"
          description: What can be done now.
          xml:
            wrapped: true
      required:
        - id
        - state
        - percent
        - template
        - parameters
        - reference
        - priority
        - attempts
        - door
        - client
        - inputs
        - results
        - contents
        - warnings
        - steps
        - error
        - createdAt
        - startedAt
        - finishedAt
        - links
      xml:
        name: job
    JobList:
      type: object
      properties:
        jobs:
          type: array
          items:
            xml:
              name: job
            $ref: "#/components/schemas/Job"
          xml:
            wrapped: true
        next:
          description: The `cursor` of the next page, in the default order.
          type:
            - string
            - "null"
      required:
        - jobs
        - next
      xml:
        name: jobList
    JobCounts:
      type: object
      properties:
        total:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        groups:
          type: array
          items:
            xml:
              name: group
            type: object
            properties:
              value:
                type: string
              count:
                type: integer
                minimum: 0
                maximum: 9007199254740991
            required:
              - value
              - count
          xml:
            wrapped: true
      required:
        - total
        - groups
      xml:
        name: jobCounts
    JobEvent:
      type: object
      properties:
        jobId:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        state:
          type: string
          enum:
            - open
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        percent:
          type: number
          minimum: 0
          maximum: 100
      required:
        - jobId
        - state
        - percent
      xml:
        name: jobEvent
    Delivery:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        type:
          type: string
          description: The type of the notification, such as `job.succeeded`.
        kind:
          type: string
          enum:
            - callback
            - reply
            - soapReply
        url:
          description: Without its user, password and the values of its query.
          type: string
        queue:
          type: string
        state:
          type: string
          enum:
            - pending
            - delivered
            - failed
        attempts:
          type: array
          items:
            xml:
              name: attempt
            type: object
            properties:
              at:
                type: string
                format: date-time
                pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              delivered:
                type: boolean
              status:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              error:
                type: string
            required:
              - at
              - delivered
          xml:
            wrapped: true
        nextAttemptAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
            - type: "null"
      required:
        - id
        - type
        - kind
        - state
        - attempts
        - nextAttemptAt
      xml:
        name: delivery
    DeliveryList:
      type: object
      properties:
        deliveries:
          type: array
          items:
            xml:
              name: delivery
            $ref: "#/components/schemas/Delivery"
          xml:
            wrapped: true
      required:
        - deliveries
      xml:
        name: deliveryList
    SignedLink:
      type: object
      properties:
        url:
          type: string
          format: uri
        expiresAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
      required:
        - url
        - expiresAt
      xml:
        name: signedLink
    Template:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
        description:
          type: string
        enabled:
          type: boolean
        graph:
          type: object
          properties:
            nodes:
              type: array
              items:
                type: object
                properties:
                  id:
                    type: string
                  step:
                    type: string
                  if:
                    description: The parameter without which the step is passed over.
                    type: string
                required:
                  - id
                  - step
            edges:
              type: array
              items:
                type: object
                properties:
                  from:
                    type: string
                  on:
                    type: string
                  to:
                    type: string
                required:
                  - from
                  - on
                  - to
          required:
            - nodes
            - edges
        source:
          description: The YAML text, for an admin who asks for one template.
          type: string
        stored:
          description: "Beside `source`: it was made, changed or switched through the API,
            so DELETE has something to drop."
          type: boolean
        parameters:
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: object
            properties:
              type:
                type: string
                enum:
                  - string
                  - integer
                  - number
                  - boolean
              description:
                type: string
              default:
                anyOf:
                  - type: string
                    maxLength: 65536
                  - type: number
                  - type: boolean
              options:
                type: array
                items:
                  anyOf:
                    - type: string
                      maxLength: 65536
                    - type: number
                    - type: boolean
              secret:
                type: boolean
            required:
              - type
              - description
      required:
        - id
        - name
        - description
        - enabled
        - graph
        - parameters
      xml:
        name: template
    TemplateList:
      type: object
      properties:
        templates:
          type: array
          items:
            xml:
              name: template
            $ref: "#/components/schemas/Template"
          xml:
            wrapped: true
      required:
        - templates
      xml:
        name: templateList
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        code:
          type: string
          enum:
            - INVALID_REQUEST
            - UNAUTHORIZED
            - FORBIDDEN
            - NOT_FOUND
            - CONFLICT
            - UNKNOWN_TEMPLATE
            - LIMIT_EXCEEDED
            - BUSY
            - UNSUPPORTED_FORMAT
            - CORRUPT_INPUT
            - PASSWORD_REQUIRED
            - ENGINE_MISSING
            - TIMEOUT
            - INTERNAL
            - TEXT_DIFFERS
        detail:
          type: string
          description: Names the file or field, the cause and the way out.
        jobId:
          type: string
        faults:
          description: Of a template.
          type: array
          items:
            xml:
              name: fault
            type: object
            properties:
              line:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              column:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              message:
                type: string
            required:
              - line
              - column
              - message
          xml:
            wrapped: true
      required:
        - type
        - title
        - status
        - code
        - detail
      xml:
        name: problem
        namespace: urn:ietf:rfc:7807
    CollectionRequest:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-7[0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12})$
        typeId:
          type: string
          minLength: 1
          maxLength: 200
        state:
          default: open
          type: string
          minLength: 1
          maxLength: 200
        metadata:
          default: {}
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        elements:
          description: Left out of a change, they stay as they are.
          type: array
          items:
            xml:
              name: element
            $ref: "#/components/schemas/ElementRequest"
          xml:
            wrapped: true
        createdBy:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
        dateCreated:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
        dateModified:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
        version:
          description: "Ignored: `If-Match` says which version is changed."
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
      required:
        - typeId
      additionalProperties: false
      xml:
        name: collectionRequest
    ElementRequest:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-7[0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12})$
        tags:
          default: []
          maxItems: 100
          type: array
          items:
            xml:
              name: tag
            type: string
            minLength: 1
            maxLength: 200
          xml:
            wrapped: true
        metadata:
          default: {}
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        specification:
          oneOf:
            - $ref: "#/components/schemas/Artifact"
            - $ref: "#/components/schemas/EmbeddedArtifact"
            - $ref: "#/components/schemas/CollectionReference"
            - $ref: "#/components/schemas/CompositePaged"
        originalId:
          description: The original that an import made it from. It never changes.
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-7[0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12})$
        dateCreated:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
        dateModified:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
      required:
        - specification
      additionalProperties: false
      xml:
        name: elementRequest
    PageSequence:
      type: object
      properties:
        contentURI:
          type: string
          minLength: 1
          maxLength: 4096
          description: One of the gateway's files, by id, path or URL; or a URL to fetch
            once.
        headers:
          description: Sent when the `contentURI` is fetched, and not kept.
          writeOnly: true
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: string
        fileId:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
        name:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
        originalFileId:
          description: The file that this one was converted from.
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        pageIndices:
          minItems: 1
          maxItems: 10000
          type: array
          items:
            xml:
              name: pageIndex
            type: integer
            minimum: 0
            maximum: 1000000
          xml:
            wrapped: true
        rotation:
          type: number
          enum:
            - 0
            - 90
            - 180
            - 270
        bookmarks:
          maxItems: 10000
          type: array
          items:
            xml:
              name: bookmark
            $ref: "#/components/schemas/Bookmark"
          xml:
            wrapped: true
        annotations:
          maxItems: 10000
          type: array
          items:
            xml:
              name: annotation
            $ref: "#/components/schemas/Annotation"
          xml:
            wrapped: true
      required:
        - contentURI
      additionalProperties: false
      xml:
        name: pageSequence
    Bookmark:
      type: object
      properties:
        title:
          type: string
          minLength: 1
          maxLength: 1024
        pageIndex:
          type: integer
          minimum: 0
          maximum: 1000000
      required:
        - title
        - pageIndex
      additionalProperties: false
      xml:
        name: bookmark
    Annotation:
      type: object
      properties:
        type:
          type: string
          enum:
            - highlight
            - note
            - redaction
        pageIndex:
          type: integer
          minimum: 0
          maximum: 1000000
        x:
          type: number
          minimum: -1000000
          maximum: 1000000
        y:
          type: number
          minimum: -1000000
          maximum: 1000000
        width:
          type: number
          exclusiveMinimum: 0
          maximum: 1000000
        height:
          type: number
          exclusiveMinimum: 0
          maximum: 1000000
        text:
          type: string
          maxLength: 10000
        color:
          type: string
          pattern: ^#[\da-fA-F]{6}$
      required:
        - type
        - pageIndex
        - x
        - y
        - width
        - height
      additionalProperties: false
      description: In points from the top left of the source page, which is counted
        from 0 in the source document.
      xml:
        name: annotation
    Artifact:
      type: object
      properties:
        type:
          type: string
          const: artifact
        contentURI:
          type: string
          minLength: 1
          maxLength: 4096
          description: One of the gateway's files, by id, path or URL; or a URL to fetch
            once.
        headers:
          description: Sent when the `contentURI` is fetched, and not kept.
          writeOnly: true
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: string
        mediaType:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[\w.+-]+\/[\w.+-]+(\s*;.*)?$
        fileId:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
        name:
          description: Set by the gateway. It may be sent back, and is ignored.
          type: string
      required:
        - type
        - contentURI
      additionalProperties: false
      xml:
        name: artifact
    EmbeddedArtifact:
      type: object
      properties:
        type:
          type: string
          const: embeddedArtifact
        mediaType:
          default: text/markdown
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[\w.+-]+\/[\w.+-]+(\s*;.*)?$
        content:
          type: string
          maxLength: 1048576
      required:
        - type
        - content
      additionalProperties: false
      xml:
        name: embeddedArtifact
    CollectionReference:
      type: object
      properties:
        type:
          type: string
          const: collectionReference
        collectionId:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-7[0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12})$
      required:
        - type
        - collectionId
      additionalProperties: false
      xml:
        name: collectionReference
    CompositePaged:
      type: object
      properties:
        type:
          type: string
          const: compositePaged
        pageSequences:
          maxItems: 10000
          type: array
          items:
            xml:
              name: pageSequence
            $ref: "#/components/schemas/PageSequence"
          xml:
            wrapped: true
      required:
        - type
        - pageSequences
      additionalProperties: false
      xml:
        name: compositePaged
    Element:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        tags:
          type: array
          items:
            xml:
              name: tag
            type: string
          xml:
            wrapped: true
        metadata:
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        specification:
          oneOf:
            - $ref: "#/components/schemas/Artifact"
            - $ref: "#/components/schemas/EmbeddedArtifact"
            - $ref: "#/components/schemas/CollectionReference"
            - $ref: "#/components/schemas/CompositePaged"
        originalId:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        dateCreated:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        dateModified:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
      required:
        - id
        - tags
        - metadata
        - specification
        - dateCreated
        - dateModified
      xml:
        name: element
    ElementList:
      type: object
      properties:
        elements:
          type: array
          items:
            xml:
              name: element
            $ref: "#/components/schemas/Element"
          xml:
            wrapped: true
      required:
        - elements
      xml:
        name: elementList
    Collection:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        typeId:
          type: string
        state:
          type: string
        createdBy:
          type: string
          description: The client that owns it.
        dateCreated:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        dateModified:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        version:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: Raised by every change. The ETag is this in quotes.
        metadata:
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        elements:
          type: array
          items:
            xml:
              name: element
            $ref: "#/components/schemas/Element"
          xml:
            wrapped: true
      required:
        - id
        - typeId
        - state
        - createdBy
        - dateCreated
        - dateModified
        - version
        - metadata
        - elements
      xml:
        name: collection
    CollectionSummary:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        typeId:
          type: string
        state:
          type: string
        createdBy:
          type: string
          description: The client that owns it.
        dateCreated:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        dateModified:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        version:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: Raised by every change. The ETag is this in quotes.
        metadata:
          type: object
          propertyNames:
            type: string
            minLength: 1
            maxLength: 200
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        elementCount:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
      required:
        - id
        - typeId
        - state
        - createdBy
        - dateCreated
        - dateModified
        - version
        - metadata
        - elementCount
      xml:
        name: collectionSummary
    CollectionList:
      type: object
      properties:
        collections:
          type: array
          items:
            xml:
              name: collection
            $ref: "#/components/schemas/CollectionSummary"
          xml:
            wrapped: true
        next:
          description: The cursor of the next page.
          type:
            - string
            - "null"
      required:
        - collections
        - next
      xml:
        name: collectionList
    Node:
      type: object
      properties:
        title:
          type: string
        elementId:
          description: A node without one is a folder.
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        visualizations:
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: string
        properties:
          type: object
          propertyNames:
            type: string
          additionalProperties: {}
        children:
          type: array
          items:
            xml:
              name: node
            $ref: "#/components/schemas/Node"
          xml:
            wrapped: true
      required:
        - title
        - visualizations
        - properties
        - children
      xml:
        name: node
    CollectionView:
      type: object
      properties:
        name:
          type: string
        nodes:
          type: array
          items:
            xml:
              name: node
            $ref: "#/components/schemas/Node"
          xml:
            wrapped: true
        titleVisualizations:
          description: Of the whole view.
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: string
      required:
        - name
        - nodes
      xml:
        name: collectionView
    MetadataField:
      type: object
      properties:
        key:
          type: string
        label:
          type: string
        type:
          type: string
          enum:
            - text
            - boolean
        options:
          type: array
          items:
            xml:
              name: option
            type: string
          xml:
            wrapped: true
      required:
        - key
        - label
        - type
      xml:
        name: metadataField
    CollectionType:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
        description:
          type: string
        allowAllTags:
          type: boolean
        permittedTags:
          type: array
          items:
            xml:
              name: permittedTag
            type: string
          xml:
            wrapped: true
        editableMetadata:
          description: Without it, metadata is free.
          type: object
          properties:
            create:
              type: array
              items:
                $ref: "#/components/schemas/MetadataField"
            edit:
              type: array
              items:
                $ref: "#/components/schemas/MetadataField"
          required:
            - create
            - edit
        keepsOriginals:
          type: boolean
          description: Each artifact is read-only, and gets an editable output element.
        views:
          type: array
          items:
            xml:
              name: view
            type: object
            properties:
              name:
                type: string
              label:
                type: string
            required:
              - name
              - label
          description: The first is the default.
          xml:
            wrapped: true
        eventRules:
          type: array
          items:
            xml:
              name: eventRule
            type: string
          xml:
            wrapped: true
      required:
        - id
        - name
        - description
        - allowAllTags
        - permittedTags
        - keepsOriginals
        - views
        - eventRules
      xml:
        name: collectionType
    CollectionTypeList:
      type: object
      properties:
        collectionTypes:
          type: array
          items:
            xml:
              name: collectionType
            $ref: "#/components/schemas/CollectionType"
          xml:
            wrapped: true
      required:
        - collectionTypes
      xml:
        name: collectionTypeList
    JobForm:
      type: object
      properties:
        file:
          type: array
          items:
            xml:
              name: file
            type: string
            format: binary
            contentEncoding: binary
          xml:
            wrapped: true
        template:
          description: "`x2pdf` unless given."
          examples:
            - ""
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        callbackUrl:
          examples:
            - ""
          type: string
          maxLength: 4096
          format: uri
        callbackMethod:
          examples:
            - ""
          type: string
          enum:
            - POST
            - PUT
        callbackKey:
          description: Comes back in the notification.
          examples:
            - ""
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        callbackFormat:
          examples:
            - ""
          type: string
          enum:
            - json
            - soap11
            - soap12
        reference:
          description: The client's own tag.
          examples:
            - ""
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        priority:
          examples:
            - ""
          type: string
          enum:
            - normal
            - high
        open:
          default: false
          description: The job takes more inputs until it is completed.
          type: boolean
      description: "A template's parameters are further fields, each named
        `param.NAME`, and so are the callback's headers: `callbackHeader.NAME`."
      xml:
        name: jobForm
    FileForm:
      type: object
      properties:
        file:
          type: string
          format: binary
          contentEncoding: binary
      required:
        - file
      xml:
        name: fileForm
    ElementForm:
      type: object
      properties:
        file:
          type: string
          format: binary
          contentEncoding: binary
        id:
          examples:
            - ""
          type: string
        tags:
          examples:
            - ""
          description: With commas between.
          type: string
      required:
        - file
      description: The file becomes an artifact. Its metadata are further fields, each
        named `metadata.KEY`.
      xml:
        name: elementForm
    ExportRequest:
      type: object
      properties:
        template:
          description: "`x2pdf` unless given."
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        parameters:
          type: object
          propertyNames:
            type: string
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 65536
              - type: number
              - type: boolean
        callback:
          $ref: "#/components/schemas/Callback"
        reference:
          description: The client's own tag.
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        priority:
          type: string
          enum:
            - normal
            - high
        view:
          description: The first of the collection's type unless given.
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        title:
          description: The collection's `metadata.title` unless given.
          type: string
          maxLength: 1024
          pattern: ^[^\0]*$
        tableOfContents:
          description: True unless given.
          type:
            - boolean
            - string
      additionalProperties: false
      xml:
        name: exportRequest
    Health:
      type: object
      properties:
        status:
          type: string
          const: ok
      required:
        - status
      xml:
        name: health
    Readiness:
      type: object
      properties:
        ready:
          type: boolean
        database:
          type: string
          enum:
            - up
            - down
        files:
          type: string
          enum:
            - up
            - down
        broker:
          type: string
          enum:
            - up
            - down
            - none
        stalledDoors:
          description: The queue doors that take no requests although their broker is
            there, if any.
          type: array
          items:
            xml:
              name: stalledDoor
            type: string
            enum:
              - rest
              - soap
              - amqp
              - jadice
              - jms
          xml:
            wrapped: true
      required:
        - ready
        - database
        - files
        - broker
      xml:
        name: readiness
    Caller:
      type: object
      properties:
        name:
          type: string
        admin:
          type: boolean
        anonymous:
          type: boolean
          description: No client is configured.
      required:
        - name
        - admin
        - anonymous
      xml:
        name: caller
    Statistics:
      type: object
      properties:
        bucketSeconds:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        buckets:
          type: array
          items:
            xml:
              name: bucket
            type: object
            properties:
              at:
                type: string
                format: date-time
                pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
                description: Its start.
              accepted:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              succeeded:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              failed:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              cancelled:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              queued:
                type: integer
                minimum: 0
                maximum: 9007199254740991
                description: The depth of the queue at its end.
            required:
              - at
              - accepted
              - succeeded
              - failed
              - cancelled
              - queued
          description: The oldest first. The last is under way.
          xml:
            wrapped: true
        queued:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        running:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        oldestQueuedSeconds:
          type: number
          minimum: 0
          description: 0 while nothing is queued.
      required:
        - bucketSeconds
        - buckets
        - queued
        - running
        - oldestQueuedSeconds
      xml:
        name: statistics
    Worker:
      type: object
      properties:
        id:
          type: string
          format: uuid
          pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
        host:
          type: string
        role:
          type: string
          enum:
            - gateway
            - worker
        version:
          type: string
        startedAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        seenAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        converters:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        busy:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          description: The converters that have a job.
        engines:
          type: array
          items:
            xml:
              name: engine
            type: object
            properties:
              name:
                type: string
              state:
                type: string
                enum:
                  - missing
                  - idle
                  - running
                  - failing
              starts:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              failures:
                type: integer
                minimum: 0
                maximum: 9007199254740991
              package:
                type: string
                description: The Debian packages that bring it.
            required:
              - name
              - state
              - starts
              - failures
              - package
          xml:
            wrapped: true
        confinement:
          type: object
          properties:
            confined:
              type: boolean
              description: Whether the kernel confines its converters and engines.
            note:
              description: Why not, or what an older kernel leaves open.
              type: string
          required:
            - confined
      required:
        - id
        - host
        - role
        - version
        - startedAt
        - seenAt
        - converters
        - busy
        - engines
      xml:
        name: worker
    WorkerList:
      type: object
      properties:
        workers:
          type: array
          items:
            xml:
              name: worker
            $ref: "#/components/schemas/Worker"
          xml:
            wrapped: true
      required:
        - workers
      xml:
        name: workerList
    TemplateSource:
      type: object
      properties:
        source:
          type: string
          description: The YAML text.
      required:
        - source
      additionalProperties: false
      xml:
        name: templateSource
    TemplateSwitch:
      type: object
      properties:
        enabled:
          type:
            - boolean
            - string
      required:
        - enabled
      additionalProperties: false
      xml:
        name: templateSwitch
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: An API key or an OAuth 2 token. Not needed while no client is configured.
    basic:
      type: http
      scheme: basic
      description: The client's name and API key.
