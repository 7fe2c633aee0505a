//! The time axis.
//!
//! Arithmetic is waiting, so one sleep is often far longer than all the rest of a run. To scale it would leave no
//! room for anything else, so the axis folds it.

use std::cmp::Reverse;

use stopwatch_rtlib::time::Time;

const SECOND: Time = Time(1_000_000_000);
const MOST_STEPS: u128 = 12;

const MOST_FOLDS: usize = 3;
/// A pause is folded if it is more than this many times as long as all that stays to scale.
const FOLD_RATIO: u128 = 20;
/// The share of the axis that each fold takes.
const FOLD_SHARE: f64 = 0.2;

/// An axis from 0 to the end of a run. A place on it is a fraction, from 0 to 1.
pub(crate) struct Axis {
    /// Between each of these and the next is a fold.
    pub(crate) stretches: Vec<Stretch>,
    /// The nanoseconds that the whole axis would hold without folds.
    capacity: f64,
}

/// A part of the axis that is to scale.
pub(crate) struct Stretch {
    pub(crate) from: Time,
    pub(crate) to: Time,
    start: f64,
}

impl Axis {
    /// An axis for the moments at which something happens. A run that takes no time still gets one.
    pub(crate) fn new(moments: impl Iterator<Item = Time>, end: Time) -> Self {
        let end = if end == Time::ZERO { SECOND } else { end };
        let folds = folds(moments.chain([Time::ZERO, end]).collect(), end);
        let to_scale = end.0 - folds.iter().map(|(from, to)| to.0 - from.0).sum::<u128>();
        let capacity = to_scale as f64 / (1.0 - FOLD_SHARE * folds.len() as f64);

        let (mut stretches, mut from, mut start) = (Vec::new(), Time::ZERO, 0.0);
        for (to, next) in folds.into_iter().chain([(end, end)]) {
            stretches.push(Stretch { from, to, start });
            start += (to.0 - from.0) as f64 / capacity + FOLD_SHARE;
            from = next;
        }
        Self { stretches, capacity }
    }

    /// How far along one of the axis's moments is.
    pub(crate) fn fraction(&self, time: Time) -> f64 {
        let stretch = &self.stretches[self.stretches.partition_point(|stretch| stretch.from <= time) - 1];
        stretch.start + (time.0 - stretch.from.0) as f64 / self.capacity
    }

    /// The scale: the seconds that the whole axis would hold without folds.
    pub(crate) fn seconds(&self) -> f64 {
        self.capacity / SECOND.0 as f64
    }

    /// The moments to label, a round step apart. After a fold they count from its end, to stay short.
    pub(crate) fn ticks(&self) -> Vec<(Time, String)> {
        let capacity = self.capacity as u128;
        let mut steps = (0..38).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u128.pow(power)));
        // Long labels need more room.
        let most = if (1_000_000..1_000_000 * SECOND.0).contains(&capacity) { MOST_STEPS } else { MOST_STEPS / 2 };
        let step = steps.find(|step| capacity / step <= most).unwrap_or(capacity);

        let mut ticks = Vec::new();
        for stretch @ &Stretch { from, to, .. } in &self.stretches {
            let sign = if from == Time::ZERO { "" } else { "+" };
            let offsets = (1..=(to.0 - from.0) / step).map(|count| Time(count * step));
            ticks.push((from, stretch.label()));
            ticks.extend(offsets.map(|offset| (Time(from.0 + offset.0), format!("{sign}{}", round_label(offset)))));
        }
        ticks
    }
}

impl Stretch {
    /// When it starts, exactly if that is short enough.
    pub(crate) fn label(&self) -> String {
        let exact = format!("{} s", self.from);
        if exact.len() <= 13 { exact } else { format!("≈{:.2e} s", self.from.0 as f64 / SECOND.0 as f64) }
    }
}

/// The fewest pauses between moments that dwarf all the others together, in order of time.
fn folds(mut moments: Vec<Time>, end: Time) -> Vec<(Time, Time)> {
    moments.sort();
    moments.dedup();
    let mut pauses: Vec<_> = moments.array_windows().map(|&[from, to]| (from, to)).collect();
    pauses.sort_by_key(|(from, to)| Reverse(to.0 - from.0));
    let mut rest = end.0;
    let last = pauses.iter().take(MOST_FOLDS).position(|(from, to)| {
        rest -= to.0 - from.0;
        rest > 0 && (to.0 - from.0) / FOLD_RATIO > rest
    });
    pauses.truncate(last.map_or(0, |last| last + 1));
    pauses.sort();
    pauses
}

fn round_label(time: Time) -> String {
    if time.0 < 1_000_000 * SECOND.0 { format!("{time} s") } else { format!("{:e} s", time.0 / SECOND.0) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axis(moments: &[u128]) -> Axis {
        Axis::new(moments.iter().copied().map(Time), Time(*moments.last().unwrap()))
    }

    fn labels(moments: &[u128]) -> Vec<String> {
        axis(moments).ticks().into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_at_every_scale() {
        assert_eq!(labels(&[2]), ["0 s", "0.000000001 s", "0.000000002 s"]);
        assert_eq!(labels(&[33 * SECOND.0]), ["0 s", "5 s", "10 s", "15 s", "20 s", "25 s", "30 s"]);
        assert_eq!(labels(&[Time::END.0 - 1]), ["0 s", "2e28 s", "4e28 s", "6e28 s", "8e28 s"]);
        assert_eq!(labels(&[0]).last().unwrap(), "1 s");
    }

    #[test]
    fn only_pauses_that_dwarf_the_rest_are_folded() {
        let folds = |moments: &[u128]| axis(moments).stretches.len() - 1;
        assert_eq!(folds(&[1000]), 0);
        assert_eq!(folds(&[1000, 2000]), 0);
        assert_eq!(folds(&[10, 210]), 0);
        assert_eq!(folds(&[10, 230]), 1);
        assert_eq!(folds(&[1000, 1001, 2001]), 2);
        assert_eq!(folds(&[1000, 2000, 3000, 4000, 4001]), 0);
    }

    #[test]
    fn a_fold_keeps_the_order_and_the_scale_on_both_sides() {
        let far = 10_u128.pow(37);
        let moments = [0, 4 * SECOND.0, far, far + 4 * SECOND.0];
        let places = moments.map(|moment| (100.0 * axis(&moments).fraction(Time(moment))).round());
        assert_eq!(places, [0.0, 40.0, 60.0, 100.0]);
        assert_eq!(labels(&moments)[4..7], ["4 s", "≈1.00e28 s", "+1 s"]);
    }
}
