def square(n):
    return n * n

def main():
    print(square(3))
