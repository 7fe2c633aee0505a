
#!/usr/bin/env -S stopwatch run
Main() {}
