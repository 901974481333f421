numpy_dirs = run_command(
  py,
  '-c', 'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().split('\n')

signatures = custom_target(
  output: '_core.pyf',
  command: [generate, 'f2py', '--into', '@OUTDIR@'],
  kwargs: generated,
)
wrapper = custom_target(
  input: signatures,
  output: ['_coremodule.c', '_core-f2pywrappers.f'],
  command: [py, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--build-dir', '@OUTDIR@'],
)
numpy_flags = ['-I' + numpy_dirs[0], '-I' + numpy_dirs[1], '-DNPY_TARGET_VERSION=NPY_1_22_API_VERSION']
wrapped = static_library(
  'f2py',
  [wrapper[0], fs.copyfile(numpy_dirs[1] / 'fortranobject.c')],
  c_args: ['-w', numpy_flags],
  dependencies: [py.dependency(), runtime],
)

# The core is linked in, not shared, so the extension needs no search path. Hiding its symbols
# keeps it apart from any NAG library in the same process.
py.extension_module(
  '_core',
  ['books.c', 'choices.c', 'numbers.c', 'out.c', 'recycler.c'],
  ['report.c', 'results.c', 'routines.c', 'signals.c'],
  include_directories: core_headers,
  c_args: [numpy_flags, '-Wno-unused-parameter'],
  objects: wrapped.extract_all_objects(recursive: false),
  link_with: [routines, core],
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  link_language: 'fortran',
  dependencies: runtime,
  subdir: 'pynag_s30',
  install: true,
)
