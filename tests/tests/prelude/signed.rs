//! Signed numbers against Rust's integers.

use fastrand::Rng;
use stopwatch_tests::Engine;

use crate::output_of;

#[test]
fn every_operation_is_exact_for_each_pair_of_signs() {
    let mut rng = Rng::with_seed(1);
    let small = (-3..=3_i64).flat_map(|a| (-3..=3).map(move |b| (a, b)));
    let pairs: Vec<_> = small.chain((0..20).map(|_| (rng.i64(-900..900), rng.i64(-40..40)))).collect();
    let source = format!(
        "show(s) {{ print_signed(s) out 32 }}
         Main() {{
             kept = signed_array(2)
             last = signed_box(signed(0))
             times({}, (i) {{
                 set(kept(1), read_signed())
                 set(last, read_signed())
                 a = get(kept(1))
                 b = get(last)
                 show(signed_add(a, b)) show(signed_sub(a, b)) show(signed_mul(a, b)) show(negate(a))
                 if(magnitude(b), () {{ show(signed_div(a, b)) }})
                 print(signed_lt(a, b)) print(signed_eq(a, b)) println(is_negative(a))
             }})
         }}",
        pairs.len()
    );
    let input: String = pairs.iter().map(|(a, b)| format!("{a} {b:+}\n")).collect();
    let line = |&(a, b): &(i64, i64)| {
        let quotient = a.checked_div(b).map(|quotient| format!("{quotient} ")).unwrap_or_default();
        let [less, equal, negative] = [a < b, a == b, a < 0].map(u8::from);
        format!("{} {} {} {} {quotient}{less}{equal}{negative}\n", a + b, a - b, a * b, -a)
    };
    for engine in Engine::ALL {
        assert_eq!(output_of(engine, &source, &input), pairs.iter().map(line).collect::<String>(), "on {engine}");
    }
}
