use "deeper/common.sw"

LEFT = out 'l'
