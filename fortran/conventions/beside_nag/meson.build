# A program that keeps NAG's modules and headers must not find ours first. So it gets a folder that
# holds the books alone.
beside_include_dir = include_dir / 'beside_nag'
books_for_callers = custom_target(
  output: ['s30_books.f90', 's30_books.h'],
  command: [generate, 'book_interfaces', '--into', '@OUTDIR@'],
  install: true,
  install_dir: beside_include_dir,
  kwargs: generated,
)
custom_target(
  input: books_for_callers[0],
  output: 's30_books.mod',
  command: make_modules,
  install: true,
  install_dir: beside_include_dir,
)
