# The set-up behind tools/dev: system packages, virtual environments and the build.
# Progress goes to standard error, which leaves standard output to the command itself.

say() { echo "==> $*" >&2; }
fail() { echo "error: $*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2; fail "this failed: $*"; }
}

apt_install() {
  local as_root=()
  have apt-get || return 1
  if [[ $EUID != 0 ]]; then
    have sudo || return 1
    as_root=(sudo)
  fi
  say "Installing with apt-get: $*"
  "${as_root[@]}" apt-get update -qq >&2 || true # one stale source need not stop the install
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

install_compilers() {
  local fortran=${FC:-gfortran} version
  if ! have "$fortran" || ! have "${CC:-cc}"; then
    apt_install gfortran gcc libc6-dev ||
      fail "install gfortran 12 or later and gcc, then run this again
  (Debian, Ubuntu: apt-get install gfortran; Fedora: dnf install gcc-gfortran)"
  fi
  version=$("$fortran" -dumpversion)
  ((${version%%.*} >= 12)) ||
    fail "$fortran is version $version; install gfortran 12 or later, and name it in FC"
}

install_extras() {
  local wanted=()
  have mkoctfile || wanted+=(octave octave-dev)
  have qemu-x86_64 || wanted+=(qemu-user)
  have aarch64-linux-gnu-gfortran || wanted+=(gfortran-aarch64-linux-gnu libc6-dev-arm64-cross)
  have x86_64-w64-mingw32-gfortran-posix || wanted+=(gfortran-mingw-w64-x86-64-posix)
  # The preloader reserves the addresses that a Windows program needs.
  [[ -e /usr/lib/wine/wine64-preloader ]] || wanted+=(wine wine64 wine64-preloader)
  have clang && have lld-link && have llvm-dlltool || wanted+=(clang lld llvm)
  have gdb || wanted+=(gdb)
  have g++ || wanted+=(g++)
  have pkg-config || wanted+=(pkg-config)
  if ((${#wanted[@]})); then
    apt_install "${wanted[@]}" || fail "install these, then run this again: ${wanted[*]}"
  fi
  compgen -c flang >/dev/null || apt_install flang-19 || say "No flang here; its test will skip"
}

create_venv() {
  local python=${PYTHON:-python3}
  local complete='import ensurepip, os, sysconfig
assert os.path.exists(sysconfig.get_path("include") + "/Python.h")'
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' ||
    fail "Python 3.10 or later is needed; name it in PYTHON"
  "$python" -c "$complete" 2>/dev/null || apt_install python3-dev python3-venv ||
    fail "install Python's headers and venv module (Debian, Ubuntu: python3-dev python3-venv)"
  say "Creating $1"
  "$python" -m venv --clear "$1"
  quietly "$1/bin/python" -m pip install 'pip>=25.1' # for dependency groups
  touch "$1/created"
}

# use_venv FOLDER [GROUP...]: activates it, with these dependency groups of pyproject.toml.
use_venv() {
  local folder=$1 group
  shift
  install_compilers
  [[ -e $folder/created ]] || create_venv "$folder"
  source "$folder/bin/activate"
  for group in build "$@"; do
    if [[ ! $folder/group-$group -nt pyproject.toml ]]; then
      say "Installing the $group dependencies"
      quietly python -m pip install --no-compile --group "$group" # few of its modules are imported
      touch "$folder/group-$group"
    fi
  done
}

# Each value of meson_options has a build folder of its own, so changing back recompiles nothing.
build_folder() {
  local options=${meson_options:-}
  echo "$1/meson-build${options//[ =]/}"
}

# As use_venv, with the package built from the working tree, with meson_options, and installed.
use_package() {
  local options=${meson_options:-} settings=() option
  use_venv "$@"
  for option in $options; do settings+=("--config-settings=setup-args=$option"); done
  say "Building pynag_s30${options:+ with $options}"
  quietly python -m pip install --no-build-isolation --no-deps --force-reinstall \
    --config-settings=build-dir="$(build_folder "$1")" ${settings[@]+"${settings[@]}"} .
}
