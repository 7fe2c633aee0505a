// In a program with `use instant`, each `_instant_NAME` here takes the place of `NAME`. All other functions keep their
// text, and the engines run those that calculate by sleeping without their sleeps.

/// A new box that holds `value`. With `use instant`, a cell is a box.
_instant_cell(value) {
  return box(value)
}

/// Calls `body(i)` for `i` = `from`, `from` + `step` and so on, up to and including `to`. It never counts down: if
/// `from` is the larger there is no call. Otherwise a `step` of 0 is a fault, as a division by 0 is.
_instant_for(from, to, step, body) {
  forsplits (watch, lt(to, from)) {
    return 0
  }
  _divisor(step)
  // Neither the number of calls nor the index after the last is worked out, since either could overflow.
  index = watch
  _advance(index, from)
  repeat {
    body(time index)
    forsplits (watch, lt(sub(to, time index), step)) {
      return 0
    }
    _advance(index, step)
  }
}

/// A new channel, which carries numbers between tasks in the order of sending, and has room for `size` that are not yet
/// received. With `use instant`, its senders, and its receivers, are served in the order in which they began to wait.
/// One that is cancelled has changed nothing. A `size` of 0 is a fault at this call.
_instant_channel(size) {
  var channel_with_no_room
  forsplits (watch, not(size)) {
    return channel_with_no_room
  }
  ring = array(size)
  oldest = box(0)
  newest = box(0)
  room = watch
  numbers = watch
  _raise(room, size)

  pass(end) {
    slot = get(end)
    next = add(slot, 1)
    set(end, choose(lt(next, size), next, 0))
    return ring(slot)
  }

  take() {
    _acquire(numbers)
    n = get(pass(oldest))
    _release(room)
    return n
  }

  put(n) {
    _acquire(room)
    set(pass(newest), n)
    _release(numbers)
    return n
  }

  return pair(take, put)
}

// These two make a fair semaphore of a watch, whose splits are its permits. Plain Stopwatch cannot say when such a wait
// ends, so every engine has its own form of them, and their bodies only tell the checks what sort of thing they do.

// Takes a permit, after those that began to wait earlier. A task that has waited goes on only when no other can run.
_acquire(permits) {
  forsplits (permits, 1) {}
}

// Adds a permit, and keeps the turn.
_release(permits) {
  split permits
}
