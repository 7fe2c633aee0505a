# Waits for a while.
# Then it ends.
import time

Main() {
  time.sleep(2)
}
