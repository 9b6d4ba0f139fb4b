name: Unpack
steps:
  - step: unpack
