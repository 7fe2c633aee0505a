// status: 3
;; a = 1; ; var b; ;Main() { ; b = 3;; return b; };;
