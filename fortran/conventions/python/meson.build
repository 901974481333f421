numpy_dirs = run_command(
  py,
  '-c', 'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().splitlines()

signatures = custom_target(
  output: '_core.pyf',
  command: [generate, 'f2py', '--into', '@OUTDIR@'],
  kwargs: generated,
)
wrapper = custom_target(
  input: signatures,
  output: ['_coremodule.c', '_core-f2pywrappers.f'],
  command: [py, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--no-wrap-functions', '--build-dir', '@OUTDIR@'],
)

# A release compiles the core once, and then these few files for each Python. Only that Python's
# headers are needed, so it may be another system's.
release_python = get_option('release_python')
if release_python.length() == 0
  python = declare_dependency(compile_args: '-I' + numpy_dirs[0], dependencies: py.dependency())
else
  python = declare_dependency(
    compile_args: ['-I' + release_python[1], '-I' + release_python[2]],
    link_args: release_python.get(3, []),
  )
endif
numpy_flags = ['-I' + numpy_dirs[1], '-DNPY_TARGET_VERSION=NPY_1_22_API_VERSION']
numpy_flags += on_windows ? ['-DMS_WIN64='] : [] # older Pythons set it only for Microsoft's C
wrapped = static_library(
  'f2py',
  [wrapper[0], fs.copyfile(numpy_dirs[1] / 'fortranobject.c')],
  c_args: ['-w', numpy_flags],
  dependencies: [python, runtime],
)

# The core is linked in, not shared, so the extension needs no search path. Hiding its symbols
# keeps it apart from any NAG library in the same process.
extension = {
  'sources': [
    ['arrow.c', 'books.c', 'choices.c', 'numbers.c', 'out.c', 'recycler.c'],
    ['report.c', 'results.c', 'routines.c', 'signals.c', headers],
  ],
  'include_directories': [core_headers, book_headers],
  'c_args': [numpy_flags, '-Wno-unused-parameter'],
  'objects': wrapped.extract_all_objects(recursive: false),
  'link_with': [routines, special, book_calls, surfaces, core],
  'link_args': cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  'link_language': 'fortran',
  'gnu_symbol_visibility': 'hidden',
  'dependencies': [python, runtime],
  'install': true,
}
if release_python.length() == 0
  py.extension_module('_core', subdir: 'pynag_s30', kwargs: extension)
else
  shared_module(
    '_core',
    name_prefix: '',
    name_suffix: release_python[0],
    install_dir: package_dir,
    kwargs: extension,
  )
endif
