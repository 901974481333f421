project(
  'pynag_s30',
  ['fortran', 'c'],
  version: '2.0.0',
  meson_version: '>=1.4',
  default_options: ['buildtype=release', 'c_std=c11', 'fortran_std=f2008', 'warning_level=2'],
)

fs = import('fs')
fc = meson.get_compiler('fortran')
cc = meson.get_compiler('c')
if fc.get_id() != 'gcc' or fc.version().version_compare('<12')
  error('gfortran 12 or later is needed; found @0@ @1@'.format(fc.get_id(), fc.version()))
endif

for_python = get_option('python_package')
beside_nag = get_option('beside_nag')
if for_python and (get_option('int64') or beside_nag)
  error('int64 and beside_nag apply to the plain library, not to the Python package')
endif

on_windows = host_machine.system() == 'windows'
if on_windows and beside_nag
  error('on Windows, leave beside_nag off, and link nag_s30_beside')
endif

integer_flags = get_option('int64') ? ['-fdefault-integer-8'] : []
strict_flags = get_option('werror') ? ['-std=f2008', '-Wall', '-Wextra', '-Werror'] : []

# OpenMP also keeps every local array on its thread's stack. No C file needs it, and some C
# compilers reject the flag.
add_project_arguments(integer_flags, '-fopenmp', language: 'fortran')
add_project_link_arguments('-fopenmp', language: 'fortran')

# The kernels rely on IEEE arithmetic, and linking with fast-math would switch the whole process
# to flush-to-zero. A dependency's flags follow the user's, so these undo even -Ofast.
ieee_flags = [get_option('buildtype') == 'debug' ? '-O0' : '-O3']
ieee_flags += ['-fno-fast-math', '-fno-unsafe-math-optimizations', '-fno-finite-math-only']
runtime = [
  declare_dependency(
    compile_args: ieee_flags,
    link_args: ieee_flags + cc.get_supported_link_arguments('-Wl,-z,noexecstack'),
  ),
  dependency('threads'),
]
if on_windows
  # Windows has none of GCC's run-time libraries, so they are linked in. libquadmath is under the
  # LGPL, and stays out: libgfortran needs it only to print a REAL(16), which we never do.
  runtime += declare_dependency(link_args: ['-static', '-Wl,--defsym=quadmath_snprintf=s30_halt'])
endif

if for_python
  py = import('python').find_installation(pure: false)
  package_dir = py.get_install_dir() / 'pynag_s30'
  lib_dir = package_dir / 'lib'
  include_dir = package_dir / 'include'
  octave_dir = package_dir / 'octave'
  install_subdir('pynag_s30', install_dir: py.get_install_dir(), exclude_directories: '__pycache__')
  configure_file(
    input: 'fortran/conventions/python/_version.py.in',
    output: '_version.py',
    configuration: {'version': meson.project_version()},
    install_dir: package_dir,
  )
else
  lib_dir = get_option('libdir')
  include_dir = get_option('includedir') / 'nag_s30'
  octave_dir = get_option('datadir') / 'nag_s30' / 'octave'
endif

subdir('fortran')
