book_headers = include_directories('.')

# What a call goes through in every language.
book_calls = static_library(
  'book_calls',
  [headers, c_files[2]],
  ['arguments.c', 'call.c', 'columns.c', 'request.c'],
  ['curves.c', 'dividend_rules.c', 'schedules.c', 'shifts.c', 'stocks.c', 'times.c'],
  c_args: '-fno-semantic-interposition',
  include_directories: core_headers,
  dependencies: runtime,
)

books_module = custom_target(
  output: 's30_books.f90',
  command: [generate, 'books', '--into', '@OUTDIR@'],
  install: true,
  install_dir: include_dir,
  kwargs: generated,
)
books = static_library(
  'books',
  [headers, books_module, 'from_c.c', 'from_fortran.c'],
  include_directories: core_headers,
  dependencies: runtime,
)
