# yaml-language-server: $schema=../../templates/template.schema.json
name: Unzip, then convert
description: Opens ZIP files level by level until none is left, then converts what was in them.

steps:
  - step: detect
  - id: anyZip
    step: contains
    with: { types: application/zip }
  - id: unzip
    step: unpack
    only: application/zip
    with: { levels: 1 }
  - id: openMail
    step: unpack
  - step: render
  - step: merge

edges:
  - { from: detect, to: anyZip }
  - { from: anyZip, on: 'yes', to: unzip }
  - { from: unzip, to: detect }
  - { from: anyZip, on: 'no', to: openMail }
  - { from: openMail, to: render }
  - { from: render, to: merge }

maxRounds: 10
