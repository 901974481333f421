book_headers = include_directories('.')

# Python links these too.
table_rules = static_library('table_rules', 'dividend_rules.c', 'fixing_rules.c', dependencies: runtime)

books_module = custom_target(
  output: 's30_books.f90',
  command: [generate, 'books', '--into', '@OUTDIR@'],
  install: true,
  install_dir: include_dir,
  kwargs: generated,
)
books = static_library(
  'books',
  [headers, c_files[2], books_module],
  ['arguments.c', 'call.c', 'columns.c', 'fixings.c', 'from_c.c', 'from_fortran.c'],
  ['request.c', 'schedules.c'],
  include_directories: core_headers,
  dependencies: runtime,
)
