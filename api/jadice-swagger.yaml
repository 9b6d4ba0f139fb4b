swagger: "2.0"
info:
  title: docgate for clients of jadice server
  version: "1"
schemes:
  - http
host: 127.0.0.1:8080
basePath: /jadiceServer
paths:
  /files:
    post:
      operationId: uploadFile
      summary: Uploads a file for jobs to name.
      consumes:
        - multipart/form-data
      produces:
        - application/json
        - application/xml
        - text/plain
      parameters:
        - name: file
          in: formData
          type: file
          required: true
      responses:
        "201":
          description: Done.
          schema:
            $ref: "#/definitions/file"
        default:
          description: A problem document (RFC 9457) with a `code`.
  /files/{fileId}:
    get:
      operationId: downloadFile
      summary: Downloads an upload or a result.
      produces:
        - "*/*"
      parameters:
        - name: fileId
          in: path
          type: string
          required: true
      responses:
        "200":
          description: Done.
          schema:
            type: file
        default:
          description: A problem document (RFC 9457) with a `code`.
    delete:
      operationId: deleteFile
      summary: Deletes a file that no unfinished job needs.
      parameters:
        - name: fileId
          in: path
          type: string
          required: true
      responses:
        "204":
          description: Done.
        default:
          description: A problem document (RFC 9457) with a `code`.
  /templates:
    get:
      operationId: listTemplates
      summary: Lists the ids of the templates.
      produces:
        - application/json
        - application/xml
      parameters: []
      responses:
        "200":
          description: Done.
          schema:
            $ref: "#/definitions/templates"
        default:
          description: A problem document (RFC 9457) with a `code`.
  /templates/{templateId}:
    get:
      operationId: getTemplate
      summary: Shows a template with its parameters and nodes.
      produces:
        - application/json
        - application/xml
      parameters:
        - name: templateId
          in: path
          type: string
          required: true
      responses:
        "200":
          description: Done.
          schema:
            $ref: "#/definitions/template"
        default:
          description: A problem document (RFC 9457) with a `code`.
  /jobs:
    post:
      operationId: createJob
      summary: Creates and queues a job.
      consumes:
        - application/json
        - application/xml
      produces:
        - application/json
        - application/xml
        - text/plain
      parameters:
        - name: body
          in: body
          required: true
          schema:
            $ref: "#/definitions/jobRequest"
      responses:
        "201":
          description: Done.
          schema:
            $ref: "#/definitions/job"
        default:
          description: A problem document (RFC 9457) with a `code`.
  /jobs/{jobId}:
    get:
      operationId: getJob
      summary: Shows the state and results of a job.
      produces:
        - application/json
        - application/xml
      parameters:
        - name: jobId
          in: path
          type: string
          required: true
      responses:
        "200":
          description: Done.
          schema:
            $ref: "#/definitions/job"
        default:
          description: A problem document (RFC 9457) with a `code`.
    delete:
      operationId: deleteJob
      summary: Aborts a job that has not ended, and removes it with its results.
      parameters:
        - name: jobId
          in: path
          type: string
          required: true
      responses:
        "204":
          description: Done.
        default:
          description: A problem document (RFC 9457) with a `code`.
definitions:
  file:
    type: object
    properties:
      fileId:
        type: string
    required:
      - fileId
  jobRequest:
    type: object
    properties:
      templateId:
        type: string
      templateParameters:
        type: object
        additionalProperties:
          type: string
      inputFiles:
        type: array
        items:
          type: object
          properties:
            fileId:
              type: string
          required:
            - fileId
    required:
      - templateId
      - inputFiles
  job:
    type: object
    properties:
      id:
        type: string
      state:
        type: string
        enum:
          - NEW
          - ACCEPTED
          - STARTED
          - FINISHED
          - FAILED
          - ABORTED
      templateId:
        type: string
      templateParameters:
        type: object
        additionalProperties:
          type: string
      inputFiles:
        type: array
        items:
          type: object
          properties:
            fileId:
              type: string
          required:
            - fileId
      resultFiles:
        type: array
        items:
          type: object
          properties:
            fileId:
              type: string
            nodeId:
              type: string
          required:
            - fileId
            - nodeId
      error:
        description: Why the job has FAILED.
        type: object
        properties:
          code:
            type: string
          message:
            type: string
        required:
          - code
          - message
    required:
      - id
      - state
      - templateId
      - templateParameters
      - inputFiles
      - resultFiles
  template:
    type: object
    properties:
      type:
        type: string
      description:
        type: string
      properties:
        type: object
        additionalProperties:
          type: string
        description: The parameters, with their defaults.
      nodes:
        type: array
        items:
          type: object
          properties:
            class:
              type: string
            id:
              type: string
            properties:
              type: object
              additionalProperties:
                type: string
          required:
            - class
            - id
            - properties
      connections:
        type: array
        items:
          type: object
          properties:
            from:
              type: string
            to:
              type: string
          required:
            - from
            - to
    required:
      - type
      - description
      - properties
      - nodes
      - connections
  templates:
    type: object
    properties:
      templates:
        type: array
        items:
          type: string
    required:
      - templates
