# One static library for each layer. docs/architecture.md says what each is for.

# Meson does not follow Fortran includes. Reading each makes a change to it reconfigure, and its
# hash on the command line then recompiles the sources that include it.
includes = files(
  'engines/book_loop.inc',
  'engines/engine.inc',
  'engines/grid_loop.inc',
  'engines/screening.inc',
  'engines/transfers.inc',
  'kernels/asset_or_nothing.inc',
  'kernels/binary.inc',
  'kernels/cash_or_nothing.inc',
  'kernels/declarations.inc',
  'kernels/elementary_double.inc',
  'kernels/elementary_wide.inc',
  'kernels/formulas.inc',
  'kernels/implied.inc',
  'kernels/normal.inc',
  'kernels/terms.inc',
  'kernels/vanilla.inc',
  'nag/grid_arguments.inc',
)
stamp = '-DS30_INCLUDES='
foreach file : includes
  fs.read(file)
  stamp += fs.hash(file, 'md5').substring(0, 6)
endforeach

base = static_library(
  'base',
  'base/s30_codes.f90',
  'base/s30_constraints.f90',
  'base/s30_faults.f90',
  'base/s30_kinds.f90',
  'base/s30_requests.f90',
  'engines/prefetch.c',
  'engines/s30_wild.f90',
  'kernels/s30_coefficients.f90',
  'kernels/s30_wide.f90',
  fortran_args: stamp,
  dependencies: runtime,
)

isa_flags = {'generic': []}
if host_machine.cpu_family() == 'x86_64'
  isa_flags += {
    'avx2': ['-mavx2', '-mfma', '-mtune=haswell', '-mmove-max=256', '-mstore-max=256'],
    'avx512': [
      '-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mfma',
      '-mtune=skylake-avx512', '-mprefer-vector-width=512', '-mmove-max=512', '-mstore-max=512',
    ],
  }
endif

vectorising_flags = [
  '-fno-trapping-math', # computes both arms of a choice; safe, as the inputs are screened first
  '-finline-limit=1000',
  '--param=max-completely-peel-times=12', # or a block's loop is unrolled before it is vectorised
]

engines = []
foreach isa, flags : isa_flags
  engines += static_library(
    'engine_' + isa,
    f'engines/s30_engine_@isa@.f90',
    include_directories: ['engines', 'kernels'],
    fortran_args: [stamp, vectorising_flags, flags],
    link_with: base,
    dependencies: runtime,
  )
endforeach

drivers = static_library(
  'drivers',
  'drivers/cgroups.c',
  'drivers/host.c',
  'drivers/s30_book.f90',
  'drivers/s30_dispatch.F90',
  'drivers/s30_grid.f90',
  'drivers/s30_host.f90',
  'drivers/s30_threads.f90',
  fortran_args: isa_flags.has_key('avx2') ? '-DS30_X86_ENGINES' : [],
  link_with: [base, engines],
  dependencies: runtime,
)

subdir('c/include')

front_ends = static_library(
  'front_ends',
  'c/errors.c',
  'c/pricing.c',
  'c/s30_bridge.f90',
  'nag/pricing_routines.f90',
  'nag/s30_entry.f90',
  'nag/s30_report.f90',
  include_directories: 'c/include',
  fortran_args: stamp,
  link_with: [base, drivers],
  dependencies: runtime,
)

support = static_library(
  'support',
  'c/enum_names.c',
  'nag/support/s15.f90',
  'nag/support/x02.f90',
  'nag/support/x04.f90',
  'nag/support/x06.f90',
  include_directories: 'c/include',
  link_with: [base, front_ends],
  dependencies: runtime,
)

layers = [front_ends, drivers, engines, base]
contents = layers + (beside_nag ? [] : [support])

exports = meson.current_source_dir() / 'exports.map'
shared_library(
  'nag_s30',
  link_whole: contents,
  # Unloading the library, as clearing a MEX file would, must not take libgomp from its workers.
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + exports, '-Wl,-z,nodelete'),
  link_depends: exports,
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

if not beside_nag
  subdir('nag/modules')
endif
subdir('octave')
if for_python
  subdir('python')
endif
