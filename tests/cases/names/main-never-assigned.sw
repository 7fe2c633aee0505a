// error: unassigned
var Main
