// Snake. Steer with the arrows or with W, A, S and D, eat the stars, and keep off the walls and your own tail. Q ends it.
// One task reads the keys and another keeps the beat. With `use instant`, the sums in between cost no time.
//
//   stopwatch run examples/snake.sw --record game.keys              play
//   stopwatch run examples/snake.sw --keys game.keys --clock real   and watch it again

use instant

WIDTH = 20
HEIGHT = 12
BEAT = 0.2

// The board's squares are numbered row by row, and its outermost ones are the walls.
SQUARES = mul(WIDTH, HEIGHT)

// Directions go round the clock, so two that are opposite differ by 2.
RIGHT = 0
DOWN = 1
LEFT = 2
UP = 3
STRAIGHT_ON = 4

beside(square, direction) {
  stride = choose(mod(direction, 2), WIDTH, 1)
  return if_else(lt(direction, LEFT), () { return add(square, stride) }, () {
    return sub(square, stride)
  })
}

is_wall(square) {
  is_edge(position, extent) {
    return or(eq(position, 0), eq(add(position, 1), extent))
  }
  return or(is_edge(div(square, WIDTH), HEIGHT), is_edge(mod(square, WIDTH), WIDTH))
}

// A square is two columns wide on the screen.
draw(square, picture) {
  write("\e[")
  print(add(div(square, WIDTH), 1))
  out ';'
  print(add(mul(mod(square, WIDTH), 2), 1))
  out 'H'
  write(picture)
}

// Sends each key's direction, until Q or the end of the input.
read_keys(turns) {
  last = box(0)
  repeat {
    var key = wait in
    forsplits (watch, or(eq(key, END), or(eq(key, 'q'), eq(key, 'Q')))) {
      return 0
    }
    // An arrow comes as three keys: Esc, `[` or `O`, and a capital.
    var is_arrow = or(eq(get(last), '['), eq(get(last), 'O'))
    set(last, key)
    for(RIGHT, UP, 1, (direction) {
      is_its(keys) {
        return eq(key, nth(keys, direction))
      }
      if(choose(is_arrow, is_its("CBDA"), or(is_its("dsaw"), is_its("DSAW"))), () {
        send(turns, direction)
      })
    })
  }
}

// Moves the snake once a beat, until it crashes or fills the board.
play(turns, score) {
  is_snake = array(SQUARES)
  // Each square of the snake holds the next one towards its head.
  ahead = array(SQUARES)
  head = box(add(mul(div(HEIGHT, 2), WIDTH), 2))
  tail = box(get(head))
  heading = box(RIGHT)
  food = box(0)
  draw_lot = random(1)

  is_free(square) {
    return not(or(is_wall(square), get(is_snake(square))))
  }
  occupy(square) {
    set(ahead(get(head)), square)
    set(is_snake(set(head, square)), 1)
    draw(square, "()")
  }
  place_food() {
    while(() { return not(is_free(set(food, draw_lot(SQUARES)))) }, () {})
    draw(get(food), "**")
  }

  occupy(get(head))
  place_food()
  repeat {
    // Drawing leaves the cursor on the board, where it would look like a part of the game.
    draw(SQUARES, "")
    sleep BEAT
    // One turn a beat, if there is one, so that two quick keys make a U-turn.
    var turn = timeout(0, () { return receive(turns) }, STRAIGHT_ON)
    if(and(ne(turn, STRAIGHT_ON), ne(distance(turn, get(heading)), 2)), () { set(heading, turn) })

    var next = beside(get(head), get(heading))
    forsplits (watch, not(is_free(next))) {
      return 0
    }
    occupy(next)
    var has_eaten = eq(next, get(food))
    forsplits (watch, eq(add(increase(score, has_eaten), 1), mul(sub(WIDTH, 2), sub(HEIGHT, 2)))) {
      return 0
    }
    if_else(has_eaten, place_food, () {
      set(is_snake(get(tail)), 0)
      draw(get(tail), "  ")
      set(tail, get(ahead(get(tail))))
    })
  }
}

Main() {
  write("\e[2J\e[H")
  times(SQUARES, (square) {
    write(choose(is_wall(square), "##", "  "))
    if(eq(mod(add(square, 1), WIDTH), 0), () { out '\n' })
  })

  turns = channel(3)
  score = box(0)
  race(() { read_keys(turns) }, () { play(turns, score) })
  draw(SQUARES, "Score: ")
  println(get(score))
}

// In this test, the snake turns up at the right moment, eats a star, and runs into the wall.
//
// keys: 1.7 27, 1.7 91, 1.7 65
// takes: 2.8
// output: "\u001b[2J\u001b[H########################################\n##                                    ##\n"
// output: "##                                    ##\n##                                    ##\n"
// output: "##                                    ##\n##                                    ##\n"
// output: "##                                    ##\n##                                    ##\n"
// output: "##                                    ##\n##                                    ##\n"
// output: "##                                    ##\n########################################\n"
// output: "\u001b[7;5H()\u001b[2;21H**\u001b[13;1H\u001b[7;7H()\u001b[7;5H  \u001b[13;1H"
// output: "\u001b[7;9H()\u001b[7;7H  \u001b[13;1H\u001b[7;11H()\u001b[7;9H  \u001b[13;1H"
// output: "\u001b[7;13H()\u001b[7;11H  \u001b[13;1H\u001b[7;15H()\u001b[7;13H  \u001b[13;1H"
// output: "\u001b[7;17H()\u001b[7;15H  \u001b[13;1H\u001b[7;19H()\u001b[7;17H  \u001b[13;1H"
// output: "\u001b[7;21H()\u001b[7;19H  \u001b[13;1H\u001b[6;21H()\u001b[7;21H  \u001b[13;1H"
// output: "\u001b[5;21H()\u001b[6;21H  \u001b[13;1H\u001b[4;21H()\u001b[5;21H  \u001b[13;1H"
// output: "\u001b[3;21H()\u001b[4;21H  \u001b[13;1H\u001b[2;21H()\u001b[7;37H**\u001b[13;1H\u001b[13;1HScore: 1\n"
