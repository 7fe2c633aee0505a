// output: "abcd"
Main() { outer = 97 in_ = 98 _ = 99 Watch = 100 out outer out in_ out _ out Watch }
