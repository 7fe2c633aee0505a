Main() {}
#!/bin/sh // error: syntax
