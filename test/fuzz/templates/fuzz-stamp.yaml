name: Stamp
steps:
  - step: render
  - step: stamp
