// A byte-order mark and a no-break space are skipped. Their neighbours are not.
// input: "\ufeff12 \u00a018 \u00a17 \ufefe8"
// output: "12 18 0 7 0 8 "
Main() {
  times(6, (i) {
    print(read_number())
    out 32
  })
}
