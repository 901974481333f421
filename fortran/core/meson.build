core_headers = include_directories('.', 'host')
only_isa = get_option('only_isa')

base = static_library(
  'base',
  'base/s30_faults.f90',
  'base/s30_flags.f90',
  'base/s30_kinds.f90',
  'base/s30_requests.f90',
  'host/cgroups.c',
  'host/cpu.c',
  'host/host.c',
  'host/interrupts.c',
  'host/s30_host.f90',
  'host/s30_threads.f90',
  'host/traps.c',
  'host/x87.c',
  on_windows ? 'host/windows.c' : 'host/posix.c',
  c_args: only_isa == 'all' ? [] : '-DS30_ONLY_ISA=ISA_' + only_isa.to_upper(),
  dependencies: runtime,
)

# The wide build comes first, because the others fall back on it.
builds = {
  'wide': ['-finline-limit=100'],
  'generic': ['--param=max-completely-peel-times=1'],
}
if host_machine.cpu_family() == 'x86_64'
  # Before GCC 16, the widest store has a flag apart from the widest copy.
  store_256 = fc.version().version_compare('<16') ? '-mstore-max=256' : []
  store_512 = fc.version().version_compare('<16') ? '-mstore-max=512' : []
  builds += {
    'avx2': ['-mavx2', '-mfma', '-mtune=skylake', '-mmove-max=256', store_256],
    'avx512': [
      '-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mfma',
      '-mtune=skylake-avx512', '-mprefer-vector-width=512', '-mmove-max=512', store_512,
    ],
  }
endif

if only_isa != 'all'
  builds = {'wide': builds['wide'], only_isa: builds[only_isa]}
endif

# GCC spills vectors as if Windows aligned the stack for them, which it does not (GCC bug 54412).
spill_flags = on_windows ? ['-Wa,-muse-unaligned-vector-move'] : []

vectorising_flags = [
  '-fno-trapping-math', # computes both arms of a choice; safe, as the engines screen the inputs first
  '-fno-semantic-interposition', # or nothing public is inlined
  '-finline-limit=2000',
  '--param=inline-unit-growth=1000',
  '--param=large-function-growth=400',
  '--param=large-stack-frame=100000', # the local vectors vanish into registers once inlined
  '--param=max-completely-peel-times=2', # or the lanes are unrolled before they are vectorised
  '-fvect-cost-model=unlimited',
  '-fschedule-insns', # interleaves independent chains, which overflow the processor's own window
  '-fsched-pressure',
  '-fno-ipa-cp-clone', # copies for constant arguments would add a quarter to the time to compile
  '-fno-split-loops', # a second copy of a model could round differently
  '-fno-tree-loop-distribute-patterns', # a call to memcpy costs more than these short loops
  '-ffree-line-length-none', # renaming the modules lengthens lines
  '-Wno-unused-dummy-argument', # every model has the same interface
  '-Wno-compare-reals', # x /= x is the test for NaN that vectorises
]

# The files of each family in each build, with the flags that each adds.
parts = {
  # This model of register pressure speeds a kernel up, but slows an integrator down.
  'kernels': ['--param=sched-pressure-algorithm=2'],
  # The kernels of one lane. Their loops are over 16 nodes, and gain from being unrolled once vectorised.
  'integrators': ['--param=max-completely-peel-times=6'],
  # A scalar would not be fused with a product in parentheses, as a vector is.
  'lone': ['-fno-protect-parens', '-fno-tree-vectorize'],
  # The engines of slow models are optimised less, which takes a fraction of the time to compile.
  'slow_engines': ['-fno-inline', '-fno-tree-vectorize', '-fno-unswitch-loops', '-fno-schedule-insns'],
  # An engine's loops often run once, so hoisting work out of them only delays a small call. So does
  # gathering scalars into a vector.
  'engines': [
    '-fno-tree-loop-im', '-fno-move-loop-invariants', '-fno-tree-pre', '-fno-schedule-insns',
    '-fno-tree-slp-vectorize',
    # With these an engine is as quick, and compiles in half the time.
    '-finline-limit=300', '-fipa-cp-clone', '--param=vect-epilogues-nomask=0', '-fno-unswitch-loops',
  ],
}

fs.read('../../pynag_s30/__init__.py') # so that a new product lists the files again
engines = []
by_family = {}
build_macros = []
foreach build, flags : builds
  build_macros += '-DS30_' + build.to_upper()
  files = run_command(generate, 'engines', '--build', build, check: true).stdout().split()
  sources = custom_target(
    output: files,
    command: [generate, 'engines', '--build', build, '--into', '@OUTDIR@'],
    kwargs: generated,
  )
  own = []
  foreach file : files
    part = file.split('-')[0]
    family = file.split('-')[1]
    earlier = by_family.get(family + 'wide', []) + by_family.get(family + build, [])
    used = part.endswith('engines') ? earlier : []
    library = static_library(
      fs.stem(file),
      sources[own.length()],
      fortran_args: [vectorising_flags, spill_flags, flags, parts[part]],
      link_with: [base] + (family == 'switch' ? own : used),
      dependencies: runtime,
    )
    by_family += {family + build: by_family.get(family + build, []) + library}
    own += library
  endforeach
  engines += own
endforeach

front = static_library(
  'front',
  's30_alignment.f90',
  's30_core.f90',
  's30_dispatch.F90',
  's30_grouping.f90',
  's30_tiles.f90',
  # A request's fields were just stored one by one, and loading two as a vector would stall.
  fortran_args: [build_macros, '-fno-tree-slp-vectorize'],
  link_with: [base, engines],
  dependencies: runtime,
)
core = [front, engines, base]
