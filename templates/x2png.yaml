name: Anything to pictures
description: Converts all inputs into one PNG or JPEG for each page.
extends: x2pdf

parameters:
  dpi:
    type: integer
    description: The resolution, from 10 to 1200 pixels per inch.
    default: 150
  format:
    type: string
    description: The format of the pictures.
    options: [png, jpeg]
    default: png
  pages:
    type: string
    description: The pages wanted, such as 1-3,7. Unset, all.

steps:
  - step: images
    with:
      dpi: ${dpi}
      format: ${format}
      pages: ${pages}
