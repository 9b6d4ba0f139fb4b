name: Anything to PDF
description: Unpacks and converts all inputs, in order, into one PDF with bookmarks.

parameters:
  merge:
    type: boolean
    description: One PDF for all inputs; false gives one PDF for each input.
    default: true
  pageSize:
    type: string
    description: Paper for text and pictures. Unset, text is on A4 and a picture fills a page of its own size.
    options: [A3, A4, A5, Letter, Legal]
  password:
    type: string
    description: Opens locked PDF files.
    secret: true

steps:
  - step: unpack
    with:
      pageSize: ${pageSize}
  - step: render
    with:
      pageSize: ${pageSize}
      password: ${password}
  - step: merge
    with:
      acrossInputs: ${merge}
