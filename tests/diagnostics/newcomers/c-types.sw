int twice(int a, int b) {
    int sum = a + b * 2;
    return sum;
}

Main() {
    return twice(1, 2);
}
