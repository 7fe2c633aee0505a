Main() {}
} // error: syntax
