// output: "\u007f\u0080\u07ff\u0800\uffff\ud800\udc00"
Main() { out 127 out 128 out 2047 out 2048 out 65535 out 65536 }
