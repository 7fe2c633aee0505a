//! Channels and generators, shared by tasks that race and are cancelled.

use stopwatch_tests::Engine;

use crate::output_of;

/// What a program writes, which is the same on every engine.
fn agreed_output(source: &str) -> String {
    let [output, others @ ..] = Engine::ALL.map(|engine| output_of(engine, source, ""));
    assert!(others.iter().all(|other| *other == output));
    output
}

fn numbers(text: &str) -> Vec<u64> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn a_channel_loses_and_doubles_nothing_whenever_its_users_are_cancelled() {
    let output = agreed_output(
        "Main() {
             for(0.25, 3, 0.25, (patience) {
                 c = channel(2)
                 received = watch
                 sender(letters, pause) {
                     each(letters, (letter) {
                         while(() { return not(timeout(patience, () { return send(c, letter) }, 0)) }, () {})
                         sleep pause
                     })
                 }
                 receiver(pause) {
                     forsplits (received, 8) {
                         var letter = timeout(patience, () { return receive(c) }, 0)
                         if(letter, () { out letter split received sleep pause })
                     }
                 }
                 parallel {
                     receiver(2.5)
                     sender(cons(97, cons(98, cons(99, cons(100, nil)))), 0)
                     sender(cons(65, cons(66, cons(67, cons(68, nil)))), 4.75)
                     receiver(7)
                 }
                 out timeout(9, () { return receive(c) }, 10)
             })
         }",
    );
    assert_eq!(output.lines().count(), 12);
    for line in output.lines() {
        assert_eq!(line.replace(char::is_uppercase, ""), "abcd", "{line}");
        assert_eq!(line.replace(char::is_lowercase, ""), "ABCD", "{line}");
    }
}

#[test]
fn a_receiver_is_not_cancelled_by_the_sender_that_it_wakes() {
    let source = "Main() {
        c = channel(1)
        send(c, 97)
        out race(() { return send(c, 98) }, () { sleep 5 return receive(c) })
        out timeout(9, () { return receive(c) }, 46)
    }";
    assert_eq!(agreed_output(source), "a.");
}

#[test]
fn tasks_that_share_a_generator_get_the_draws_of_one() {
    let draws = |tasks: &str| {
        let source =
            format!("Main() {{ draw = random(5) some() {{ times(4, (i) {{ print(draw(1000)) out 32 }}) }} {tasks} }}");
        let mut draws = numbers(&agreed_output(&source));
        draws.sort_unstable();
        draws
    };
    assert_eq!(draws("parallel { some() some() some() }"), draws("some() some() some()"));
}

#[test]
fn draws_are_even_along_one_seed_and_across_small_seeds() {
    for draws in
        ["draw = random(0) times(1200, (i) { println(draw(6)) })", "times(1200, (i) { println(random(i)(6)) })"]
    {
        let draws = numbers(&output_of(Engine::Interpreter, &format!("Main() {{ {draws} }}"), ""));
        let mut counts = [0.0; 36];
        draws.chunks(2).for_each(|pair| counts[(6 * pair[0] + pair[1]) as usize] += 1.0);
        let expected = 600.0 / 36.0;
        // With 35 degrees of freedom, chance exceeds this once in a thousand times.
        let chi_squared: f64 = counts.iter().map(|count| (count - expected) * (count - expected) / expected).sum();
        assert!(chi_squared < 66.6, "{counts:?}");
    }
}
