name: Anything to PDF/A
description: Unpacks and converts all inputs, in order, into one PDF/A for the archive.
extends: x2pdf

parameters:
  conformance:
    type: string
    description: The level of PDF/A. 1b forbids transparency, and only 3b can embed files. auto takes the level that changes least.
    options: [1b, 2b, 3b, auto]
    default: 2b
  rasterize:
    type: boolean
    description: Turns a page into a picture if nothing else makes it conform; false fails the job instead.
    default: true
  embedSources:
    type: boolean
    description: Embeds the input files in 3b. At other levels they become extra results.
    default: false

steps:
  - step: pdfa
    with:
      conformance: ${conformance}
      rasterize: ${rasterize}
      embedSources: ${embedSources}
