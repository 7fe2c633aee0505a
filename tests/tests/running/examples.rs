//! What comments cannot expect of the examples: the interactive ones at a terminal and replayed, and the quine.

use std::fs;

use stopwatch_tests::{Ending, Engine, Setup, repository, runner};

use crate::harness::{Session, with_all_engines};
use crate::replay::assert_replays;

/// Plays an example on every engine, and checks that each game ends well and is replayed exactly.
fn play(name: &str, player: impl Fn(&Session), last_words: &str) {
    with_all_engines(&fs::read_to_string(repository().join("examples").join(name)).unwrap(), |programs| {
        for program in programs {
            let session = Session::on_terminal(program.command(&["--record", "run.keys", "--show-time"]));
            player(&session);
            let game = session.finish();
            assert!(game.0 == Ending::Status(0) && game.1.contains(last_words), "{game:?}");
            assert_replays(programs, &[], &game);
        }
    });
}

#[test]
fn the_metronome_beats_until_a_key() {
    let player = |session: &Session| {
        session.expect("● ○");
        session.send("q");
    };
    play("metronome.sw", player, "\nelapsed");
}

#[test]
fn the_reaction_timer_tells_a_time() {
    let player = |session: &Session| {
        session.await_single_keys();
        session.send(" ");
        session.expect("GO");
        session.send(" ");
    };
    play("reaction.sw", player, " s\nelapsed");
}

#[test]
fn the_snake_moves_while_a_key_is_awaited() {
    let player = |session: &Session| {
        session.expect("\x1b[7;7H()");
        session.send("q");
    };
    play("snake.sw", player, "Score: 0");
}

#[test]
fn the_quine_writes_its_own_code() {
    let path = repository().join("examples/quine.sw");
    let text = fs::read_to_string(&path).unwrap();
    let outcome = runner().run(Engine::Interpreter, &path, &Setup::default()).unwrap();
    assert_eq!(String::from_utf8_lossy(&outcome.output), text.split_once("\n\n").unwrap().1);
}
