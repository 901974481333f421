# The files by which pkg-config and CMake find the libraries. Their paths are relative, so that a
# wheel or an archive may lie anywhere.
private_libs = ['-lgfortran', '-lgomp', '-lm', '-pthread']
private_libs += fc.find_library('quadmath', required: false).found() ? ['-lquadmath', '-lm'] : []
if host_machine.system() == 'linux'
  # In a static link, libgfortran's weak references to these would be left null.
  foreach symbol : ['mutex_init', 'mutex_destroy', 'cond_init', 'cond_wait', 'cond_destroy']
    private_libs += '-Wl,-u,pthread_' + symbol
  endforeach
endif

prefix = get_option('prefix')
include_from_lib = fs.relative_to(prefix / include_dir, prefix / lib_dir)
installed = {
  'name': 'nag_s30',
  'version': meson.project_version(),
  'lib_from_here': '..',
  'include_from_lib': include_from_lib,
  'octave_from_lib': fs.relative_to(prefix / octave_dir, prefix / lib_dir),
  'rpath': on_windows ? '' : '-Wl,-rpath,${libdir}',
  'private_libs': ' '.join(private_libs),
  'shared_prefix': on_windows ? '' : 'lib',
}

# pkg-config prefers the last of these, which an editable install leaves in the build folder.
foreach file, changes : {
  'nag_s30': {},
  'nag_s30_beside': {'name': 'nag_s30_beside', 'include_from_lib': include_from_lib / 'beside_nag'},
  'nag_s30-uninstalled': {'include_from_lib': '.', 'octave_from_lib': '.'},
}
  configure_file(
    input: 'nag_s30.pc.in',
    output: file + '.pc',
    configuration: installed + changes,
    install: not file.endswith('uninstalled'),
    install_dir: lib_dir / 'pkgconfig',
  )
endforeach

foreach file : ['nag_s30-config.cmake', 'nag_s30-config-version.cmake']
  configure_file(
    input: file + '.in',
    output: file,
    configuration: installed,
    format: 'cmake@',
    install_dir: lib_dir / 'cmake/nag_s30',
  )
endforeach
