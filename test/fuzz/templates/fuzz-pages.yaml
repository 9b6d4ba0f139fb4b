name: Select, rotate and split
steps:
  - step: render
  - { step: select, with: { pages: last-1 } }
  - step: rotate
  - step: split
