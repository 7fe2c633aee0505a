helper() {}
