// input: "\ufeffabc\r\n\nx\ry\nlé"
// output: "3abc|0|3x\ry|2lé|"
Main() {
    line = array(3)
    each_line(line, (n) {
        print(n)
        write(slice(line, 0, n))
        out 124
    })
}
