// takes: 1100.001000001
Main() { sleep 1e3 sleep 0.1e3 sleep 1e-3 sleep 1000e-12 sleep 0e5 }
