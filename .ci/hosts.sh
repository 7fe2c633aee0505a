# shellcheck shell=bash disable=SC2154 # .ci/run sets `target`, `scratch` and `toolchains`.
# The steps of .ci/run that concern other machines.

aarch64='aarch64-unknown-linux-gnu'
aarch64_release=$target/$aarch64/release

# From here on, Cargo can build and run for AArch64 Linux.
use_aarch64() {
  need aarch64-linux-gnu-gcc:gcc-aarch64-linux-gnu qemu-aarch64-static:qemu-user-static
  has_rust_target $aarch64 || use_debian_rust
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=$PWD/.ci/on-aarch64
}

# One build serves the steps `aarch64`, `macos` and `archive`.
build_for_aarch64() (
  use_aarch64
  cargo build --locked --release --target $aarch64 --package stopwatch-cli --package stopwatch-differential
)

step_aarch64() {
  build_for_aarch64
  (use_aarch64 && cargo test --locked --quiet --target $aarch64 --package stopwatch-rtlib --lib)
  .ci/on-aarch64 "$aarch64_release/stopwatch" compare --quiet --timeout 300 examples/{hello,divide,gcd}.sw </dev/null
  # The harness is this machine's, and the compiler that it tries is not.
  local suite=(env "STOPWATCH=$aarch64_release/stopwatch" cargo test --locked --quiet --workspace
    --config "target.'cfg(unix)'.runner='$PWD/.ci/on-aarch64'")
  "${suite[@]}" --test programs -- --skip .md:
  # Tasks switch stacks only in what is built for a debugger.
  "${suite[@]}" --test optimiser -- debugger::
  # qemu does not keep a signal ignored across an exec.
  "${suite[@]}" --test running -- terminal:: typing:: replay:: a_small_stack --skip a_signal_that_the_parent_ignores
  .ci/on-aarch64 "$aarch64_release/differential" --count 200
}

# Nothing here can run on macOS, so this checks all that can be without.
step_macos() {
  local triple=aarch64-apple-darwin runtime
  need clang jq llvm-objdump:llvm
  command -v zig >/dev/null || { need_conda zig zig=0.15.2 && PATH=$PATH:$toolchains/zig/bin; }
  runtime=$(
    if ! has_rust_target $triple; then
      need_conda macos-rust rust=1.96.0 rust-std-$triple=1.96.0 >&2
      export RUSTC=$toolchains/macos-rust/bin/rustc
    fi
    export CC_aarch64_apple_darwin=clang AR_aarch64_apple_darwin=llvm-ar
    export CARGO_TARGET_AARCH64_APPLE_DARWIN_RUSTFLAGS=-Dwarnings
    # The tests of `rtlib` hold its declarations to the `libc` crate's, as constants.
    cargo check --locked --target $triple --workspace --all-targets --message-format=json-render-diagnostics |
      jq -r 'select(.reason == "build-script-executed" and (.package_id | contains("rtlib"))).out_dir'
  )/runtime.o

  build_for_aarch64
  local build=(.ci/on-aarch64 env "CC=zig cc -target aarch64-macos.11.0" "$aarch64_release/stopwatch" build
    --macos-runtime "$runtime" -o "$scratch/mac")
  local example level
  for example in examples/{hello,life,reaction}.sw; do
    for level in -O0 -O1; do
      "${build[@]}" $level "$example"
      llvm-objdump --macho --private-headers "$scratch/mac" >"$scratch/headers"
      expect "$scratch/headers" 'MH_MAGIC_64 +ARM64 .* EXECUTE .* PIE' LC_MAIN LC_CODE_SIGNATURE libSystem
    done
  done

  "${build[@]}" -g examples/gcd.sw
  llvm-dwarfdump --verify --quiet "$scratch/mac.dSYM"
  local address
  address=$(llvm-nm "$scratch/mac" | awk '$3 == "_sw::Main" { print "0x" $1 }')
  llvm-dwarfdump --lookup "$address" "$scratch/mac.dSYM" >"$scratch/place"
  expect "$scratch/place" '"Main"' "examples/gcd.sw', line $(sed -n '/^Main/=' examples/gcd.sw),"

  "${build[@]}" --static examples/hello.sw 2>"$scratch/refusal" && return 1
  expect "$scratch/refusal" 'macOS has no static C library'
}

# Unpacks the archive for the architecture $1, and uses it with no program at hand but `cc` and `ld`.
try_archive() {
  local architecture=$1 folder=$scratch/$1 machine=(env)
  [[ $architecture != aarch64 ]] || machine=(.ci/on-aarch64)
  mkdir -p "$folder/tools"
  (cd "$target/archives" && sha256sum --check stopwatch-*-"$architecture"-linux.tar.gz.sha256)
  tar --extract --strip-components=1 --directory "$folder" --file "$target"/archives/stopwatch-*-"$1"-linux.tar.gz
  ln -s "$(command -v "$architecture-linux-gnu-gcc")" "$folder/tools/cc"
  ln -s "$(command -v "$architecture-linux-gnu-ld")" "$folder/tools/ld"

  local bare=("${machine[@]}" env -i -C "$folder" PATH="$folder/bin:$folder/tools")
  bare+=(QEMU_LD_PREFIX=/usr/aarch64-linux-gnu)
  "${bare[@]}" stopwatch build share/doc/stopwatch/examples/gcd.sw
  [[ $(echo 12 18 | "${bare[@]}" ./gcd) == 6 ]]
  readelf --file-header "$folder/gcd" >"$scratch/header"
  expect "$scratch/header" "Machine:.*${architecture/_/-}"

  cmp LICENSE "$folder/share/doc/stopwatch/LICENSE"
  expect "$folder/share/man/man1/stopwatch.1" '^\.TH stopwatch 1'
  expect "$folder/share/bash-completion/completions/stopwatch" '^ *complete .* stopwatch$'
  expect "$folder/share/zsh/site-functions/_stopwatch" '^#compdef stopwatch'
  expect "$folder/share/fish/vendor_completions.d/stopwatch.fish" '^complete -c stopwatch'
}

step_archive() {
  rm -rf "$target/archives"
  dev/archive x86_64
  (use_aarch64 && STOPWATCH=$target/release/stopwatch dev/archive aarch64)
  try_archive x86_64
  try_archive aarch64
}

# Fails unless the file $1 has a line for each of the patterns $2..., in either case.
expect() {
  local file=$1 pattern
  for pattern in "${@:2}"; do
    grep -Eiq -- "$pattern" "$file" || { echo "no line has '$pattern' in:" && head -n 100 "$file" && return 1; }
  done
}
