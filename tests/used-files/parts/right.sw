use "deeper/common.sw"
use "right.sw"

RIGHT = out 'r'
