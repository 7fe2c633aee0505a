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
/// Clock: it never returns. The interpreter steps through each beat, even one that is left out.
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

/// A new channel, which carries numbers between tasks in the order of sending, and has room for `size` that are not yet
/// received. Any number of tasks may `send` and `receive`. One that is cancelled in either call has changed nothing, so
/// no number is lost or doubled. A `size` of 0 is a fault at this call.
///
/// Waiting tasks form no line. Each use of the channel wakes them all, and the first in the order of tasks wins, so a
/// later one can starve. With `use instant`, they are served in the order in which they began to wait.
///
/// Clock: up to `size`.
channel(size) {
  var channel_with_no_room
  forsplits (watch, not(size)) {
    return channel_with_no_room
  }
  // A ring of slots. A table gives each one's successor, so that using a slot takes no time and cannot be interrupted.
  numbers = array(size)
  is_full = array(size)
  successor = _ring(size)
  oldest = box(0)
  newest = box(0)
  bell = watch

  // A task that the bell wakes sleeps before it acts, so it cannot cancel the ringer's call before that has returned.
  await(is_ready) {
    while(() { return not(is_ready()) }, () {
      forsplits (bell, time bell) {}
      _advance(bell, 1)
    })
  }

  pass(end, fills) {
    set(is_full(get(end)), fills)
    set(end, get(successor(get(end))))
    _raise(bell, time bell)
  }

  take() {
    await(() { return get(is_full(get(oldest))) })
    n = get(numbers(get(oldest)))
    pass(oldest, 0)
    return n
  }

  put(n) {
    await(() { return not(get(is_full(get(newest)))) })
    set(numbers(get(newest)), n)
    pass(newest, 1)
    return n
  }

  return pair(take, put)
}

/// Puts the number `n` into the channel `c`, once there is room, and gives `n`.
///
/// Clock: none if there is room; otherwise until there is, and up to 1 s more.
send(c, n) {
  return second(c)(n)
}

/// Takes the oldest number from the channel `c`, once there is one.
///
/// Clock: none if there is one; otherwise until there is, and up to 1 s more.
receive(c) {
  return first(c)()
}

// An array in which each index leads to the next, and the last to 0.
_ring(size) {
  successor = array(size)
  index = watch
  split index
  forsplits (index, size) {
    var slot = successor(time index)
    set(slot, _next_count(index))
    split index
  }
  return successor
}
