// The C twins of the programs in this folder. The argument names one.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef long long number;

static number read_number(void) {
    number n;
    if (scanf("%lld", &n) != 1) exit(1);
    return n;
}

static number *array(number size) { return calloc(size, sizeof(number)); }

// The prelude's `random`.
#define PRIME 2147483647
static number state;

static number stir(number n) {
    number moved = n * 48271 % PRIME;
    return moved * (moved % 32749 + 1) % PRIME;
}

static void seed(number n) { state = stir(stir(n % (PRIME - 1) + 1)); }

static number draw(number n) {
    state = state * 48271 % PRIME;
    return state * n / PRIME;
}

static void life(void) {
    enum { SIDE = 64 };
    number generations = read_number(), alive = 0, *board = array(SIDE * SIDE), *next = array(SIDE * SIDE);
    for (number i = 0; i < SIDE * SIDE; i++) board[i] = i * i % 37 < 13;
    while (generations--) {
        for (number row = 0; row < SIDE; row++) {
            for (number column = 0; column < SIDE; column++) {
                number around = 0, here = row * SIDE + column;
                for (number down = 63; down <= 65; down++)
                    for (number across = 63; across <= 65; across++)
                        around += board[(row + down) % SIDE * SIDE + (column + across) % SIDE];
                next[here] = around == 3 || (around == 4 && board[here]);
            }
        }
        for (number i = 0; i < SIDE * SIDE; i++) board[i] = next[i];
    }
    for (number i = 0; i < SIDE * SIDE; i++) alive += board[i];
    printf("%lld\n", alive);
}

static void matrix(void) {
    number n = read_number(), trace = 0, *a = array(n * n), *b = array(n * n), *product = array(n * n);
    for (number i = 0; i < n; i++) {
        for (number j = 0; j < n; j++) {
            a[i * n + j] = (i + 3 * j) % 17;
            b[i * n + j] = i * j % 23;
        }
    }
    for (number i = 0; i < n; i++) {
        for (number j = 0; j < n; j++) {
            number sum = 0;
            for (number k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
            product[i * n + j] = sum;
        }
    }
    for (number i = 0; i < n; i++) trace += product[i * n + i];
    printf("%lld\n", trace);
}

static number gcd(number a, number b) {
    while (b) {
        number rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static void coprimes(void) {
    number n = read_number(), count = 0;
    for (number i = 1; i <= n; i++)
        for (number j = 1; j <= n; j++) count += gcd(i, j) == 1;
    printf("%lld\n", count);
}

static void knapsack(void) {
    enum { ROOM = 10000 };
    number things = read_number(), *best = array(ROOM + 1);
    for (number thing = 0; thing < things; thing++) {
        number weight = thing * 37 % 200 + 1, worth = thing * 91 % 500;
        for (number room = ROOM; room >= weight; room--) {
            number with = best[room - weight] + worth;
            best[room] = with > best[room] ? with : best[room];
        }
    }
    printf("%lld\n", best[ROOM]);
}

static void swap(number *a, number *b) {
    number kept = *a;
    *a = *b;
    *b = kept;
}

static void sift(number *heap, number parent, number size) {
    for (number left; (left = 2 * parent + 1) < size;) {
        number child = left + 1 < size && heap[left + 1] > heap[left] ? left + 1 : left;
        if (heap[parent] >= heap[child]) return;
        swap(&heap[parent], &heap[child]);
        parent = child;
    }
}

static void heapsort(void) {
    number n = read_number(), *heap = array(n);
    seed(1);
    for (number i = 0; i < n; i++) heap[i] = draw(1000000);
    for (number i = n / 2; i >= 0; i--) sift(heap, i, n);
    for (number last = n - 1; last >= 1; last--) {
        swap(&heap[0], &heap[last]);
        sift(heap, 0, last);
    }
    for (number i = 0; i < n; i += 1000) printf("%lld\n", heap[i]);
}

static void pi(void) {
    number size = read_number() * 14, held = 0, *rest = array(size + 1);
    for (number i = 0; i < size; i++) rest[i] = 2000;
    for (number top = size; top >= 14; top -= 14) {
        number carry = 0;
        for (number i = top; i >= 1; i--) {
            number sum = carry * i + rest[i] * 10000, odd = 2 * i - 1;
            rest[i] = sum % odd;
            carry = sum / odd;
        }
        printf("%lld\n", held + carry / 10000);
        held = carry % 10000;
    }
}

static void walk(void) {
    number steps = read_number(), x = 0, y = 0, meetings = 0;
    seed(7);
    while (steps--) {
        switch (draw(4)) {
        case 0: x++; break;
        case 1: x--; break;
        case 2: y++; break;
        default: y--;
        }
        meetings += x * y == 0;
    }
    printf("%lld %lld %lld\n", x, y, meetings);
}

enum { CHANNEL_ROOM = 16 };
struct channel {
    number slots[CHANNEL_ROOM];
    unsigned long sent, received;
};

static int has_room(const struct channel *c) { return c->sent - c->received < CHANNEL_ROOM; }
static int has_number(const struct channel *c) { return c->sent > c->received; }
static void send(struct channel *c, number n) { c->slots[c->sent++ % CHANNEL_ROOM] = n; }
static number receive(struct channel *c) { return c->slots[c->received++ % CHANNEL_ROOM]; }

static void pipeline(void) {
    static struct channel counted, squared;
    unsigned long n = read_number();
    number total = 0;
    while (squared.received < n) {
        if (counted.sent < n && has_room(&counted)) send(&counted, counted.sent % 1000);
        if (has_number(&counted) && has_room(&squared)) {
            number next = receive(&counted);
            send(&squared, next * next);
        }
        if (has_number(&squared)) total += receive(&squared);
    }
    printf("%lld\n", total);
}

static void reverse(void) {
    char line[1000];
    number counts[26] = {0};
    while (fgets(line, sizeof line, stdin)) {
        for (size_t i = strcspn(line, "\n"); i--;) {
            putchar(line[i]);
            if (line[i] >= 'a' && line[i] <= 'z') counts[line[i] - 'a']++;
        }
        putchar('\n');
    }
    for (int i = 0; i < 26; i++) printf("%lld\n", counts[i]);
}

// In billionths, as Stopwatch counts.
static void interest(void) {
    const number one = 1000000000;
    number loans = read_number(), owed = 0;
    for (number loan = 0; loan < loans; loan++) {
        number debt = (1000 + loan % 500) * one;
        for (int month = 0; month < 360; month++) {
            number grown = debt * 1004 / 1000;
            debt = grown > 4250000000 ? grown - 4250000000 : 0;
        }
        owed += debt;
    }
    printf("%lld\n", owed / one);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } twins[] = {
        {"life", life}, {"matrix", matrix}, {"coprimes", coprimes}, {"knapsack", knapsack}, {"heapsort", heapsort},
        {"pi", pi},     {"walk", walk},     {"pipeline", pipeline}, {"reverse", reverse},   {"interest", interest},
    };
    for (size_t i = 0; argc == 2 && i < sizeof twins / sizeof *twins; i++) {
        if (strcmp(argv[1], twins[i].name) == 0) {
            twins[i].run();
            return 0;
        }
    }
    return 2;
}
