// error: syntax
use "parts/instant.sw"

Main() {}
