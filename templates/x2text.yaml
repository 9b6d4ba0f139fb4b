name: Anything to text
description: Extracts the text of all inputs, in UTF-8 with a form feed after each page.
extends: x2pdf

parameters:
  ocr:
    type: boolean
    description: Also reads scanned pages, with Tesseract.
    default: false
  language:
    type: string
    description: The languages of scans, as Tesseract's codes joined with +, such as deu+eng.
    default: eng

steps:
  - step: ocr
    if: ${ocr}
    with:
      language: ${language}
  - step: text
