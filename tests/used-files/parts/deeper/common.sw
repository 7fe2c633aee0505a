use "../../order.sw"

// Functions come first, even those of a later file.
MARK = mark()
COMMON = out 'c'
