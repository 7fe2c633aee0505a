// max-time: 1
// status: 124
slow = sleep 2
Main() { out 97 }
