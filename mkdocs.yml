site_name: Texture Studio
site_description: Paint, grow and repair textures from examples
use_directory_urls: false # so that the site also opens straight from the disk

theme:
  name: material
  font: false # the theme would fetch its fonts from another site
  features: [navigation.sections, navigation.footer, content.code.copy]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

hooks: [docs/outside_links.py]
exclude_docs: |
  /*.py
  __pycache__/
not_in_nav: /repository/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Installing: reference/install.md
  - Tutorials:
      - tutorials/artist.md
      - tutorials/terrain.md
      - tutorials/restorer.md
      - tutorials/researcher.md
  - Reference:
      - The window:
          - reference/paint.md
          - reference/layers.md
          - reference/repair.md
          - reference/prints.md
          - reference/damage.md
          - reference/blend.md
          - reference/structure.md
          - reference/choosing-a-method.md
      - Your files:
          - reference/materials.md
          - reference/exporting.md
          - reference/tiles.md
          - reference/files.md
          - reference/projects.md
          - reference/project-format.md
      - Scripting:
          - reference/command-line.md
          - reference/batches.md
          - Command-line options: reference/options.md
          - reference/api.md
          - Python functions: reference/functions.md
      - Settings: reference/settings.md
  - Methods:
      - methods/patch-engine.md
      - methods/layers.md
      - methods/filling.md
      - methods/prints.md
      - methods/finding-damage.md
      - methods/damage-model.md
      - methods/surprise.md
      - methods/segmentation.md
      - methods/scores.md
      - The papers:
          - methods/papers.md
          - methods/mrf.md
          - methods/resample.md
          - methods/structure-method.md
          - methods/classification.md
          - methods/universal.md
          - methods/polish.md
      - benchmarks.md
  - Working on it:
      - repository/CONTRIBUTING.md
      - architecture.md
