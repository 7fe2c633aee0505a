// output: "\u0002\u0005"
Main() { w = watch start w sleep 2 out split w sleep 3 out split w }
