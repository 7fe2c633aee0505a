//! The interactive examples, played at a terminal and then replayed.

use std::fs;

use stopwatch_tests::{Ending, repository};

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
