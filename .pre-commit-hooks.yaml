# Both run the gbomlc that is on the PATH. They look at the whole checkout, since a library is checked through the
# models that import it.
- id: gbomlc-check
  name: check GBOML models
  entry: gbomlc check .
  language: system
  files: (\.(gboml|txt|csv)|gboml\.json)$
  pass_filenames: false
- id: gbomlc-fmt
  name: format GBOML models
  entry: gbomlc fmt .
  language: system
  files: \.(gboml|txt)$
  pass_filenames: false
