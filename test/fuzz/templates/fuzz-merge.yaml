name: Merge with tags
steps:
  - { step: render, with: { tagged: true } }
  - step: merge
