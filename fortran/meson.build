# One static library for each layer. docs/architecture.md says what each is for.

# Under pip this is pip's own Python, and otherwise meson's. An old system's `python3` is too old.
python_for_generator = import('python').find_installation(required: false)
if not python_for_generator.found() or python_for_generator.version().version_compare('<3.9')
  python_for_generator = find_program('python3', version: '>=3.9')
endif

# The generator rewrites only the files that change, so running it on every build costs little.
generate = [python_for_generator, '-B', meson.project_source_root() / 'tools/generate']
generate += get_option('int64') ? ['--int64'] : []
generated = {'build_always_stale': true, 'build_by_default': true}

subdir('core')
subdir('core/surface')
subdir('conventions')
