name: Metadata
steps:
  - step: render
  - { step: set-metadata, with: { title: Hail } }
  - { step: delete-metadata, with: { fields: author } }
  - step: read-metadata
