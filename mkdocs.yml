# `make docs` builds the site. The navigation follows from the folders of docs/: see scripts/docs/hooks.py.
site_name: radiorel
site_dir: build/site
strict: true
use_directory_urls: false # The pages then open without a server too. Only the search needs one.

hooks: [scripts/docs/hooks.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # Its default fonts come from Google.
  features: [navigation.tabs, navigation.prune, content.code.copy, search.highlight]
extra_css: [site.css]

plugins:
  - search:
      # Names such as basic_muf_mhz and P.533 stay whole.
      separator: '[\s\-/,:;()\[\]"`]+|\.(?!\d)'

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The same anchors as on GitHub.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
