//! Sums of multiples of values. The clock cancels out of them, which is what turns waiting into arithmetic.

use smallvec::SmallVec;
use stopwatch_frontend::ir::Value;

/// A longer sum is treated as one unknown, which keeps the folding linear.
const MAX_TERMS: usize = 24;

/// `constant + coefficient * value + ...`, over the integers. Every value is taken to be at least zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub(crate) constant: i128,
    /// Sorted by value, and no coefficient is zero.
    pub(crate) terms: SmallVec<[(Value, i128); 2]>,
}

impl Linear {
    pub(crate) fn constant(constant: i128) -> Self {
        Self { constant, terms: SmallVec::new() }
    }

    pub(crate) fn of(value: Value) -> Self {
        Self { constant: 0, terms: [(value, 1)].into_iter().collect() }
    }

    /// `self + factor * other`, unless it is too long or a number in it too large.
    pub(crate) fn plus(&self, factor: i128, other: &Self) -> Option<Self> {
        let scaled =
            |old: i128, added: i128| old.checked_add(added.checked_mul(factor)?).filter(|&sum| sum != i128::MIN);
        let mut sum = Self { constant: scaled(self.constant, other.constant)?, terms: self.terms.clone() };
        for &(value, coefficient) in &other.terms {
            match sum.terms.binary_search_by_key(&value, |term| term.0) {
                Ok(at) => sum.terms[at].1 = scaled(sum.terms[at].1, coefficient)?,
                Err(at) => sum.terms.insert(at, (value, scaled(0, coefficient)?)),
            }
        }
        sum.terms.retain(|term| term.1 != 0);
        (sum.terms.len() <= MAX_TERMS).then_some(sum)
    }

    pub(crate) fn minus(&self, other: &Self) -> Option<Self> {
        self.plus(-1, other)
    }

    pub(crate) fn times(&self, factor: i128) -> Option<Self> {
        Self::default().plus(factor, self)
    }

    pub(crate) fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(crate) fn as_value(&self) -> Option<Value> {
        if let (0, &[(value, 1)]) = (self.constant, &self.terms[..]) { Some(value) } else { None }
    }

    /// Whether nothing in it is subtracted.
    pub(crate) fn is_plain_sum(&self) -> bool {
        self.constant >= 0 && self.terms.iter().all(|term| term.1 > 0)
    }

    /// What is added and what is subtracted, as two plain sums.
    pub(crate) fn sides(&self) -> [Self; 2] {
        [1, -1].map(|sign| Self {
            constant: (sign * self.constant).max(0),
            terms: self
                .terms
                .iter()
                .map(|&(value, coefficient)| (value, sign * coefficient))
                .filter(|term| term.1 > 0)
                .collect(),
        })
    }

    /// How many parts it has.
    pub(crate) fn len(&self) -> usize {
        self.terms.len() + usize::from(self.constant != 0)
    }
}
