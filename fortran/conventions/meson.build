entries = custom_target(
  output: 's30_entries.f90',
  command: [generate, 'entries', '--into', '@OUTDIR@'],
  kwargs: generated,
)
routines = static_library(
  'routines',
  [entries, 'nag/pricing_routines.f90', 'nag/s30_ifail.f90'],
  fortran_args: ['-fno-semantic-interposition', '-finline-limit=200'],
  link_with: [base, driver],
  dependencies: runtime,
)

c_files = custom_target(
  output: ['nag.h', 'pricing.c', 'enum_names.c', 'exports.map'],
  command: [generate, 'c', '--into', '@OUTDIR@'],
  install: true,
  install_dir: [include_dir, false, false, false],
  kwargs: generated,
)
install_data('c/include/nags.h', 'c/include/nag_stdlib.h', install_dir: include_dir)

native = static_library(
  'native',
  [c_files[0], c_files[1], 'c/errors.c', 'nag/s30_report.f90'],
  include_directories: ['c', core_headers],
  link_with: base,
  dependencies: runtime,
)
support = static_library(
  'support',
  [c_files[0], c_files[2]],
  'nag/support/s15.f90',
  'nag/support/x02.f90',
  'nag/support/x04.f90',
  'nag/support/x06.f90',
  link_with: [base, routines],
  dependencies: runtime,
)
contents = [native, routines, core] + (beside_nag ? [] : [support])

# Unloading the library, as clearing a MEX file would, must not take libgomp from its workers.
link_flags = cc.get_supported_link_arguments('-Wl,-z,nodelete')
if host_machine.system() not in ['darwin', 'windows']
  link_flags += '-Wl,--version-script=' + c_files[3].full_path()
endif
shared_library(
  'nag_s30',
  link_whole: contents,
  link_args: link_flags,
  link_depends: c_files[3],
  link_language: 'fortran',
  dependencies: runtime,
  override_options: {'b_lundef': get_option('b_lundef') and not beside_nag},
  # A wheel cannot hold the symbolic link that a versioned name needs.
  kwargs: for_python ? {} : {'soversion': 1},
  install: true,
  install_dir: lib_dir,
)
if not for_python
  static_library('nag_s30', link_whole: contents, install: true, install_dir: lib_dir)
endif

configure_file(
  input: 'nag_s30.pc.in',
  output: 'nag_s30.pc',
  configuration: {
    'version': meson.project_version(),
    'include_from_lib': fs.relative_to(include_dir, lib_dir),
    'octave_from_lib': fs.relative_to(octave_dir, lib_dir),
  },
  install_dir: lib_dir / 'pkgconfig',
)

# The modules hold interfaces and no code, so only their .mod files are built.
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
    command: [fc.cmd_array(), integer_flags, strict_flags, '-fsyntax-only', '-J@OUTDIR@', '@INPUT@'],
    install: true,
    install_dir: include_dir,
  )
endif

# The gateway ships as source, because a MEX file belongs to one Octave or MATLAB release.
fs.read('../../pynag_s30/_catalogue/routines.py') # so that a new routine lists the files again
custom_target(
  output: run_command(generate, 'octave', check: true).stdout().split(),
  command: [generate, 'octave', '--into', '@OUTDIR@'],
  install: true,
  install_dir: octave_dir,
  kwargs: generated,
)

if for_python
  subdir('python')
endif
