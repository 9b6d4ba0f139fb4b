asyncapi: 3.0.0
info:
  title: docgate
  version: "1"
  description: Converts documents over AMQP 0-9-1.
defaultContentType: application/json
channels:
  requests:
    address: docgate.requests
    description: A repeated `message_id` makes no second job.
    messages:
      document:
        $ref: "#/components/messages/document"
      request:
        $ref: "#/components/messages/request"
    bindings:
      amqp:
        is: queue
        queue:
          name: docgate.requests
          durable: true
  replies:
    address: null
    description: The request's `reply_to`. A reply has its `correlation_id`, else
      its `message_id`.
    messages:
      notification:
        $ref: "#/components/messages/notification"
      result:
        $ref: "#/components/messages/result"
      rejection:
        $ref: "#/components/messages/rejection"
  rejected:
    address: docgate.rejected
    description: Refused requests, for an operator to look at.
    messages:
      rejected:
        $ref: "#/components/messages/rejected"
    bindings:
      amqp:
        is: queue
        queue:
          name: docgate.rejected
          durable: true
operations:
  convert:
    action: receive
    channel:
      $ref: "#/channels/requests"
    reply:
      address:
        location: $message.header#/reply_to
      channel:
        $ref: "#/channels/replies"
  keepRejected:
    action: send
    channel:
      $ref: "#/channels/rejected"
components:
  messages:
    document:
      summary: A document to convert. Each header `param_NAME` sets a parameter of the
        template, and each `callback_header_NAME` an HTTP header of the
        callback.
      contentType: application/octet-stream
      headers:
        type: object
        properties:
          reply:
            description: With `document`, a single result of up to 8 MiB is the reply
              itself.
            type: string
            enum:
              - notification
              - document
          JMSMessageID:
            description: Stands in for `message_id`.
            type: string
          JMSCorrelationID:
            description: Stands in for `correlation_id`.
            type: string
          filename:
            type: string
          template:
            description: "`x2pdf` unless given."
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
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
          callback_url:
            type: string
            maxLength: 4096
            format: uri
          callback_method:
            default: POST
            type: string
            enum:
              - POST
              - PUT
          callback_key:
            description: Comes back in the notification.
            type: string
            maxLength: 1024
            pattern: ^[^\0]*$
          callback_format:
            default: json
            type: string
            enum:
              - json
              - soap11
              - soap12
        required:
          - filename
      payload:
        type: string
        format: binary
    request:
      summary: A request in JSON or XML, without a `filename` header.
      headers:
        type: object
        properties:
          reply:
            description: With `document`, a single result of up to 8 MiB is the reply
              itself.
            type: string
            enum:
              - notification
              - document
          JMSMessageID:
            description: Stands in for `message_id`.
            type: string
          JMSCorrelationID:
            description: Stands in for `correlation_id`.
            type: string
      payload:
        $ref: "#/components/schemas/JobRequest"
    notification:
      summary: The job has ended.
      headers:
        type: object
        properties:
          client:
            type: string
            description: The client whose request this answers.
          webhook_id:
            type: string
            description: The same in every try.
          webhook_timestamp:
            type: string
            description: When it was signed, in seconds since 1970.
          webhook_signature:
            type: string
            description: As in Standard Webhooks, of the payload `["CLIENT","SHA-256 of the
              correlation id","SHA-256 of the body"]`, in hex.
          job_id:
            type: string
            format: uuid
            pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
          state:
            type: string
            enum:
              - succeeded
              - failed
              - cancelled
          JMSType:
            type: string
            const: TextMessage
        required:
          - client
          - webhook_id
          - webhook_timestamp
          - webhook_signature
          - job_id
          - state
          - JMSType
      payload:
        type: object
        properties:
          type:
            type: string
            enum:
              - job.succeeded
              - job.failed
              - job.cancelled
          timestamp:
            type: string
            format: date-time
          data:
            $ref: "#/components/schemas/Job"
        required:
          - type
          - timestamp
          - data
    result:
      summary: "The result itself, for `reply: document`. Its `content_type` is that
        of the file."
      contentType: application/octet-stream
      headers:
        type: object
        properties:
          client:
            type: string
            description: The client whose request this answers.
          webhook_id:
            type: string
            description: The same in every try.
          webhook_timestamp:
            type: string
            description: When it was signed, in seconds since 1970.
          webhook_signature:
            type: string
            description: As in Standard Webhooks, of the payload `["CLIENT","SHA-256 of the
              correlation id","SHA-256 of the body"]`, in hex.
          job_id:
            type: string
            format: uuid
            pattern: ^([0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}|00000000-0000-0000-0000-000000000000|ffffffff-ffff-ffff-ffff-ffffffffffff)$
          state:
            type: string
            enum:
              - succeeded
              - failed
              - cancelled
          filename:
            type: string
          warnings:
            description: How many, if any.
            type: integer
            minimum: -9007199254740991
            maximum: 9007199254740991
        required:
          - client
          - webhook_id
          - webhook_timestamp
          - webhook_signature
          - job_id
          - state
          - filename
      payload:
        type: string
        format: binary
    rejection:
      summary: The request was refused, and there is no job. The answer is signed if
        the request proved its client.
      headers:
        type: object
        properties:
          client:
            type: string
            description: The client whose request this answers.
          webhook_id:
            type: string
            description: The same in every try.
          webhook_timestamp:
            type: string
            description: When it was signed, in seconds since 1970.
          webhook_signature:
            type: string
            description: As in Standard Webhooks, of the payload `["CLIENT","SHA-256 of the
              correlation id","SHA-256 of the body"]`, in hex.
          JMSType:
            type: string
            const: TextMessage
        required:
          - JMSType
      payload:
        type: object
        properties:
          type:
            type: string
            enum:
              - request.rejected
          error:
            $ref: "#/components/schemas/Failure"
        required:
          - type
          - error
    rejected:
      summary: A refused request as it came, less its secrets. It is removed after the
        retention.
      contentType: application/octet-stream
      headers:
        type: object
        properties:
          error_code:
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
          error_message:
            type: string
          body_withheld:
            description: The body could not be masked, and is left out.
            type: string
            const: "true"
        required:
          - error_code
          - error_message
      payload:
        type: string
        format: binary
  schemas:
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
            $ref: "#/components/schemas/Input"
      additionalProperties: false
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
            $ref: "#/components/schemas/File"
        results:
          type: array
          items:
            $ref: "#/components/schemas/Result"
        contents:
          type: array
          items:
            $ref: "#/components/schemas/Content"
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        steps:
          type: array
          items:
            $ref: "#/components/schemas/Step"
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
            $ref: "#/components/schemas/Link"
          description: What can be done now.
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
            $ref: "#/components/schemas/Content"
      required:
        - name
        - mediaType
        - size
        - status
        - children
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
