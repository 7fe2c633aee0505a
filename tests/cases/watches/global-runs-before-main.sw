// status: 5
w = watch
begun = start w
waited = sleep 2
Main() { sleep 3 return time w }
