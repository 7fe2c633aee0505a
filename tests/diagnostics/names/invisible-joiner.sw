Main() {
	total = 1
	out to‍tal
}
