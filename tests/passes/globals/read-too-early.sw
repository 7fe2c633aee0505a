// The function runs once before the global has its value.
// leaves alone: show
// error: unassigned
show() { return out STAR }
EARLY = show()
STAR = 42
Main() { show() }
