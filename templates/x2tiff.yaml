name: Anything to TIFF
description: Converts all inputs into one multi-page TIFF.
extends: x2pdf

parameters:
  dpi:
    type: integer
    description: The resolution, from 10 to 1200 pixels per inch.
    default: 300
  colour:
    type: boolean
    description: Lossless colour; false gives black and white, compressed as Group 4.
    default: false

steps:
  - step: tiff
    with:
      dpi: ${dpi}
      colour: ${colour}
