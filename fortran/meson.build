# One static library for each layer. docs/architecture.md says what each is for.

# The generator rewrites only the files that change, so running it on every build costs little.
generate = [find_program('python3'), '-B', meson.project_source_root() / 'tools/generate']
generate += get_option('int64') ? ['--int64'] : []
generated = {'build_always_stale': true, 'build_by_default': true}

subdir('core')
subdir('conventions')
