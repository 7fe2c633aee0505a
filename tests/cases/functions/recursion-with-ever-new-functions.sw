// error: recursion
grow(self, f) { self(self, () { f() }) }
Main() { grow(grow, () {}) }
