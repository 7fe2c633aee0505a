// Sorts as many random numbers as the input says with a heap, and writes every thousandth.
// input: "20\n"
swap(a, b) {
  kept = get(a)
  set(a, get(b))
  set(b, kept)
}

sift(heap, from, size) {
  parent = box(from)
  repeat {
    var left = add(mul(2, get(parent)), 1)
    forsplits (watch, ge(left, size)) { return 0 }
    var right = add(left, 1)
    var child = choose(if(lt(right, size), () { return gt(get(heap(right)), get(heap(left))) }), right, left)
    forsplits (watch, ge(get(heap(get(parent))), get(heap(child)))) { return 0 }
    swap(heap(get(parent)), heap(child))
    set(parent, child)
  }
}

Main() {
  n = read_number()
  heap = array(n)
  draw = random(1)
  times(n, (i) { set(heap(i), draw(1000000)) })
  for_down(div(n, 2), 0, 1, (i) { sift(heap, i, n) })
  for_down(sub(n, 1), 1, 1, (last) {
    swap(heap(0), heap(last))
    sift(heap, 0, last)
  })
  for(0, sub(n, 1), 1000, (i) { println(get(heap(i))) })
}
