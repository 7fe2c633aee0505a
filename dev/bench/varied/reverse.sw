// Writes each line of the input backwards, and then how often each small letter came.
// input: "abc\nhello\n"
Main() {
  line = array(1000)
  counts = array(26)
  each_line(line, (size) {
    times(size, (i) {
      key = get(line(sub(sub(size, 1), i)))
      out key
      if(and(ge(key, 97), le(key, 122)), () { increase(counts(sub(key, 97)), 1) })
    })
    out 10
  })
  each(slice(counts, 0, 26), println)
}
