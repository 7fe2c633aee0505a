/*
// status: 9
*/
Main() {}
