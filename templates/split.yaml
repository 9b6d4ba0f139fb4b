name: Split into page ranges
description: Converts all inputs as x2pdf does, and gives one PDF for each page range.
extends: x2pdf

parameters:
  ranges:
    type: string
    description: The page ranges, such as 1-3,4-. Unset, each page becomes a PDF.

steps:
  - step: split
    with:
      ranges: ${ranges}
