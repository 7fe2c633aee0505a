// # Tasks

/// Runs `f()` and `g()` at once, gives the value of the one that ends first, and cancels the other. `f` wins a tie.
///
/// Clock: as long as the winner.
race(f, g) {
  parallel {
    return f()
    return g()
  }
}

/// Gives the value of `f()` if that ends within `seconds`, the last moment included. Otherwise cancels it and gives
/// `fallback`, which is a value and is not called.
///
/// Clock: as long as `f`, and at most `seconds`.
timeout(seconds, f, fallback) {
  parallel {
    return f()
    do {
      sleep seconds
      return fallback
    }
  }
}

/// Calls `f()` now and then every `seconds`, until it is cancelled. The time that `f` takes does not shift the beat:
/// a beat that comes while `f` still runs is left out.
///
/// Clock: it never returns.
every(seconds, f) {
  repeat {
    var ended = watch
    parallel {
      do {
        f()
        split ended
      }
      do {
        sleep seconds
        // With a period of 0 there is no beat to wait for.
        forsplits (ended, _truth(seconds)) {
          sleep seconds
        }
      }
    }
  }
}
