name: Fit and flip
steps:
  - { step: render, with: { maxDpi: 30, dropBlankPages: true } }
  - step: fit
  - step: flip
