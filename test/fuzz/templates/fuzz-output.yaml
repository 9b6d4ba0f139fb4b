name: Pictures and text
steps:
  - step: render
  - { step: images, keep: true, with: { dpi: 10 } }
  - step: text
