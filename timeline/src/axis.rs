//! The time axis.

use stopwatch_rtlib::time::Time;

const SECOND: Time = Time(1_000_000_000);
const MOST_STEPS: u128 = 12;

/// An axis from 0 to the end of a run.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) end: Time,
}

impl Axis {
    /// A run that takes no time still gets an axis.
    pub(crate) fn new(end: Time) -> Self {
        Self { end: if end == Time::ZERO { SECOND } else { end } }
    }

    /// How far along a moment is, from 0 to 1.
    pub(crate) fn fraction(self, time: Time) -> f64 {
        time.0 as f64 / self.end.0 as f64
    }

    /// The moments to label, a round step apart.
    pub(crate) fn ticks(self) -> impl Iterator<Item = (Time, String)> {
        let mut steps = (0..38).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u128.pow(power)));
        // Long labels need more room.
        let most = if (1_000_000..1_000_000 * SECOND.0).contains(&self.end.0) { MOST_STEPS } else { MOST_STEPS / 2 };
        let step = steps.find(|step| self.end.0 / step <= most).unwrap_or(self.end.0);
        (0..=self.end.0 / step).map(move |count| (Time(count * step), label(Time(count * step))))
    }
}

fn label(time: Time) -> String {
    if time.0 < 1_000_000 * SECOND.0 { format!("{time} s") } else { format!("{:e} s", time.0 / SECOND.0) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(end: u128) -> Vec<String> {
        Axis::new(Time(end)).ticks().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_at_every_scale() {
        assert_eq!(labels(2), ["0 s", "0.000000001 s", "0.000000002 s"]);
        assert_eq!(labels(33 * SECOND.0), ["0 s", "5 s", "10 s", "15 s", "20 s", "25 s", "30 s"]);
        assert_eq!(labels(Time::END.0 - 1), ["0 s", "2e28 s", "4e28 s", "6e28 s", "8e28 s"]);
        assert_eq!(labels(0).last().unwrap(), "1 s");
    }
}
