# shellcheck shell=bash
# Gets what the steps of .ci/run need. What the machine already has is used, and a failure to get the rest is an error.

# Toolchains that must not take the place of the system's own.
toolchains=${XDG_CACHE_HOME:-$HOME/.cache}/stopwatch-ci

apt_install() {
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq -o DPkg::Lock::Timeout=300 "$@"
}

# Each argument is COMMAND:PACKAGE, or one word for both.
need() {
  local missing=() tool
  for tool in "$@"; do
    command -v "${tool%:*}" >/dev/null || missing+=("${tool#*:}")
  done
  ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

# Installs the packages $2... of conda-forge in "$toolchains/$1".
need_conda() {
  local prefix=$toolchains/$1
  shift
  if [[ $(cat "$prefix/.packages" 2>/dev/null) != "$*" ]]; then
    rm -rf "$prefix"
    micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$@"
    echo "$*" >"$prefix/.packages"
  fi
}

# Whether the Rust in use has the standard library of the target $1, or rustup can add it.
has_rust_target() {
  [[ -d $("${RUSTC:-rustc}" --print target-libdir --target "$1") ]] ||
    { [[ -z ${RUSTC:-} ]] && timeout 120 rustup target add "$1" 2>/dev/null; }
}

# Debian's newer Rust, for both Linux architectures. It is only unpacked, since it would replace the system's.
use_debian_rust() {
  local prefix=$toolchains/debian-rust
  if [[ ! -x $prefix/rustc ]]; then
    rm -rf "$prefix"
    mkdir -p "$prefix/lists/partial"
    local apt=(-o "Dir::State::Lists=$prefix/lists" -o "Dir::Cache=$prefix" -o APT::Architectures::=arm64)
    apt+=(-o APT::Sandbox::User="$(id -un)")
    apt-get "${apt[@]}" update -qq
    local libraries llvm package
    libraries=$(apt-cache "${apt[@]}" depends libstd-rust-web-dev | grep -o 'libstd-rust-web-[0-9][0-9.]*')
    llvm=$(apt-cache "${apt[@]}" depends "$libraries" | grep -o 'libllvm[0-9]\+')
    apt_install "$llvm"
    (cd "$prefix" && apt-get "${apt[@]}" download -qq rustc-web "$libraries"{,:arm64} libstd-rust-web-dev{,:arm64})
    for package in "$prefix"/*.deb; do
      dpkg --extract "$package" "$prefix"
    done
    rm -rf "$prefix"/{*.deb,*.bin,lists}
    printf '#!/usr/bin/env bash\nLD_LIBRARY_PATH=%q exec %q "$@"\n' \
      "$prefix/usr/lib/$(uname -m)-linux-gnu" "$prefix/usr/bin/rustc" >"$prefix/rustc"
    chmod +x "$prefix/rustc"
  fi
  export RUSTC=$prefix/rustc
}
