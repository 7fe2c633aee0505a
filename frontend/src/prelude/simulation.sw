// # Chance and simulation

/// A new generator of random numbers. It is a function that gives a whole number below its argument: after
/// `draw = random(7)`, `draw(6)` is one of 0 to 5. The same whole `seed` gives the same draws on every engine. There
/// are 2^31 - 2 of them before they repeat, and they are no use for secrets.
///
/// Clock: up to 10^15 s to make it, and for `draw(n)` up to 3 * 10^14 s and 5 * 10^9 s times `n`.
random(seed) {
  // Park and Miller's generator. The seed is stirred, or the draws of small seeds would be multiples of each other.
  state = box(_stir(_stir(add(mod(floor(seed), 2147483646), 1))))
  // A draw counts only if no other task has finished one meanwhile, and so has split `drawn`.
  drawn = watch
  next_draw = box(1)
  return (n) {
    repeat {
      var this_draw = get(next_draw)
      var new_state = mod(mul(get(state), 48271), 2147483647)
      var later_draw = add(this_draw, 1)
      forsplits (drawn, this_draw) {
        split drawn
        set(next_draw, later_draw)
        return div(mul(set(state, new_state), n), 2147483647)
      }
    }
  }
}

/// Calls `model(step, now)` with a time of its own, counted in ticks, in which arithmetic takes no time. It gives the
/// value of `model`. `use instant` does the same with ordinary sleeps, and is far faster; this is refused there.
///
/// - `now()` is the number of ticks that have passed.
/// - `step(ticks, body)` calls `body()` at the present tick, and gives its value `ticks` later, however much it
///   computes. A fraction of a tick is rounded up.
/// - Tasks take turns at their steps, first in order first, so a body has the boxes to itself. It must not wait for
///   another task, or take a step of its own.
/// - A task may be cancelled anywhere. Between its steps it may wait for others, or compute for up to 10^18 s of the
///   clock, which is some thousands of random draws.
///
/// Clock: about 10^18 s for each step and each tick, and what the bodies take. Every engine steps through each tick.
simulate(model) {
  ticks = watch
  // A lock would stay shut for ever if its holder were cancelled, so a body holds it only while it keeps beating.
  is_held = box(0)
  has_beaten = box(0)
  openings = watch
  next_opening = box(_next_count(openings))

  beat() {
    repeat {
      set(has_beaten, 1)
      sleep 1e18
    }
  }

  step(length, body) {
    while(() { return get(is_held) }, () {
      forsplits (openings, get(next_opening)) {}
    })
    set(is_held, 1)
    var result
    due = race(() {
      result = body()
      return add(time ticks, length)
    }, beat)
    forsplits (ticks, due) {}
    return result
  }

  // After a stretch with no beat, the next task gets its turn. If there was none to give it to, a tick passes.
  move_on() {
    forsplits (watch, get(is_held)) {
      set(next_opening, _next_count(openings))
      set(is_held, 0)
      return split openings
    }
    _next_count(ticks)
    split ticks
  }

  parallel {
    return model(step, () { return time ticks })
    repeat {
      set(has_beaten, 0)
      sleep 1e18
      unless(get(has_beaten), move_on)
    }
  }
}

_next_count(w) {
  _advance(w, 1)
  return time w
}

// Both factors are below the prime, so the result is never 0.
_stir(n) {
  moved = mod(mul(n, 48271), 2147483647)
  return mod(mul(moved, add(mod(moved, 32749), 1)), 2147483647)
}
