Main() {
  /* off /* for now */ */
}
