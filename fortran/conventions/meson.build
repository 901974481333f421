alias_headers = ['nags.h', 'nag_stdlib.h', 'naga00.h', 'nagx02.h', 'nagx06.h']
alias_headers += ['nagmk23.h', 'nagmk24.h', 'nagmk25.h', 'nagmk26.h']
headers = custom_target(
  output: ['nag.h', 's30_books.h', alias_headers],
  command: [generate, 'headers', '--into', '@OUTDIR@'],
  install: true,
  install_dir: include_dir,
  kwargs: generated,
)
entries = custom_target(
  output: 's30_entries.f90',
  command: [generate, 'entries', '--into', '@OUTDIR@'],
  kwargs: generated,
)
routines = static_library(
  'routines',
  [headers, entries, 'c/identity.c'],
  ['nag/s30_barrier_type.f90', 'nag/s30_identity.f90', 'nag/s30_ifail.f90'],
  'nag/routines/american.f90',
  'nag/routines/asian.f90',
  'nag/routines/barrier.f90',
  'nag/routines/binary.f90',
  'nag/routines/heston.f90',
  'nag/routines/lookback.f90',
  'nag/routines/merton.f90',
  'nag/routines/vanilla.f90',
  c_args: '-DS30_VERSION="@0@"'.format(meson.project_version()),
  fortran_args: ['-fno-semantic-interposition', '-finline-limit=200'],
  link_with: [base, front],
  dependencies: runtime,
)

c_files = custom_target(
  output: ['pricing.c', 'enum_names.c', 'descriptions.c'],
  command: [generate, 'c', '--into', '@OUTDIR@'],
  kwargs: generated,
)

native = static_library(
  'native',
  [headers, c_files[0], 'c/errors.c', 'c/error_unit.c', 'nag/s30_report.f90'],
  include_directories: ['c', core_headers],
  link_with: base,
  dependencies: runtime,
)
special = static_library(
  'special',
  ['nag/support/s15.f90', 'nag/support/s30_erfc.f90'],
  link_with: base,
  dependencies: runtime,
)
support = static_library(
  'support',
  [headers, c_files[1], 'c/support.c'],
  'nag/support/a00.f90',
  'nag/support/x02.f90',
  'nag/support/x04.f90',
  'nag/support/x06.f90',
  include_directories: ['c', core_headers],
  link_with: [base, routines],
  dependencies: runtime,
)
subdir('books')

# Both libraries are made of the same objects. The second leaves the support routines to NAG's.
pricing = [books, book_calls, native, routines, core]
libraries = {
  'nag_s30': pricing + (beside_nag ? [] : [support, special]),
  'nag_s30_beside': pricing,
}
foreach name, contents : libraries
  exports = custom_target(
    output: [name + '.map', name + '.def'],
    command: [generate, name + '_exports', '--into', '@OUTDIR@'],
    kwargs: generated,
  )
  # Unloading the library, as clearing a MEX file would, must not take libgomp from its workers.
  link_flags = cc.get_supported_link_arguments('-Wl,-z,nodelete')
  if on_windows
    library_naming = {'name_prefix': '', 'vs_module_defs': exports[1]}
    # The import library for Microsoft's linker. LLVM's tool writes Microsoft's own short format.
    custom_target(
      input: exports[1],
      output: name + '.lib',
      command: [find_program('llvm-dlltool', 'dlltool'), '-m', 'i386:x86-64', '-d', '@INPUT@', '-l', '@OUTPUT@'],
      install: true,
      install_dir: lib_dir,
    )
  else
    # A wheel cannot hold the symbolic link that a versioned name needs.
    library_naming = for_python ? {} : {'soversion': 1}
    if host_machine.system() == 'darwin'
      link_flags += '-Wl,-U,_x04aaf_'
    else
      link_flags += '-Wl,--version-script=' + exports[0].full_path()
    endif
  endif
  shared_library(
    name,
    link_whole: contents,
    link_args: link_flags,
    link_depends: exports[0],
    link_language: 'fortran',
    dependencies: runtime,
    kwargs: library_naming,
    install: true,
    install_dir: lib_dir,
  )
  if not for_python
    static_library(name, link_whole: contents, install: true, install_dir: lib_dir)
  endif
endforeach

# Meson cannot install a library's own .mod file, so this makes it again.
make_modules = [fc.cmd_array(), integer_flags, strict_flags, '-fsyntax-only', '-J@OUTDIR@', '@INPUT@']
custom_target(
  input: books_module,
  output: 's30_books.mod',
  command: make_modules,
  install: true,
  install_dir: include_dir,
)

# NAG's modules hold interfaces and no code, so only their .mod files are built.
if not beside_nag
  module_sources = custom_target(
    output: ['nag_precisions.f90', 'nag_s30_interfaces.f90', 'nag_library.f90'],
    command: [generate, 'modules', '--into', '@OUTDIR@'],
    install: true,
    install_dir: include_dir,
    kwargs: generated,
  )
  custom_target(
    input: module_sources,
    output: ['nag_precisions.mod', 'nag_s30_interfaces.mod', 'nag_library.mod'],
    command: make_modules,
    install: true,
    install_dir: include_dir,
  )
endif

# The gateway ships as source, because a MEX file belongs to one Octave or MATLAB release.
fs.read('../../tools/generate/octave.py') # so that a change lists the files again
custom_target(
  output: run_command(generate, 'octave', check: true).stdout().split(),
  command: [generate, 'octave', '--into', '@OUTDIR@'],
  install: true,
  install_dir: octave_dir,
  kwargs: generated,
)

subdir('beside_nag')
subdir('discovery')
if for_python
  subdir('python')
endif
