name: Mail to PDF
description: As x2pdf, with the choices for mail.
extends: x2pdf

parameters:
  cover:
    type: boolean
    description: Opens each mail with its header fields and attachment directory.
    default: true
  attachments:
    type: string
    description: Put the attachments on pages, embed them unchanged, or only list them.
    options: [convert, embed, list]
    default: convert
