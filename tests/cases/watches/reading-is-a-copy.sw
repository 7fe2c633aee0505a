// output: "\u0002\u0005"
Main() { w = watch start w sleep 2 then = time w sleep 3 out then out time w }
