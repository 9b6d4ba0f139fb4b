name: Searchable PDF/A
description: Converts all inputs into one PDF/A in which scanned pages can be searched.
extends: x2pdf

parameters:
  language:
    type: string
    description: The languages of the scans, as Tesseract's codes joined with +, such as deu+eng.
    default: eng
  upright:
    type: boolean
    description: Turns scanned pages that lie on their side or head.
    default: false
  hocr:
    type: boolean
    description: Adds the recognised words and their places as an extra result, in hOCR.
    default: false
  text:
    type: boolean
    description: Adds the text of all pages as an extra result.
    default: false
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
  - step: ocr
    with:
      language: ${language}
      upright: ${upright}
      hocr: ${hocr}
      text: ${text}
  - step: pdfa
    with:
      conformance: ${conformance}
      rasterize: ${rasterize}
      embedSources: ${embedSources}
