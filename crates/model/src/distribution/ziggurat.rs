//! Exponential and normal draws from the ziggurats of `rand_distr`, in a form that compiles to a tight loop.

use std::convert::Infallible;

use rand::{Rng, TryRng};
use rand_distr::{Distribution, Exp1, StandardNormal};
use rand_pcg::Pcg64Mcg;

#[inline(always)]
pub(super) fn exponential(generator: &mut Pcg64Mcg) -> f64 {
    let value: f64 = Exp1.sample(&mut Primed::new(generator));
    if value > 7.69 { portable(value) } else { value }
}

#[inline(always)]
pub(super) fn normal(generator: &mut Pcg64Mcg) -> f64 {
    let value: f64 = StandardNormal.sample(&mut Primed::new(generator));
    if value.abs() > 3.65 { portable(value) } else { value }
}

/// A ziggurat takes its far tail from the platform's logarithm. Rounding such values hides its last bits.
#[cold]
fn portable(value: f64) -> f64 {
    f64::from(value as f32)
}

/// Gives a generator's own words, and tells the compiler that a second one is seldom asked for. One draw in forty-five
/// needs it, and the calls on that path would otherwise cost the usual one its registers.
struct Primed<'a> {
    first: Option<u64>,
    generator: &'a mut Pcg64Mcg,
}

impl<'a> Primed<'a> {
    #[inline(always)]
    fn new(generator: &'a mut Pcg64Mcg) -> Self {
        Self { first: Some(generator.next_u64()), generator }
    }
}

/// The generator goes in and out by value, so that it never needs an address.
#[cold]
#[inline(never)]
fn another_word(mut generator: Pcg64Mcg) -> (u64, Pcg64Mcg) {
    (generator.next_u64(), generator)
}

impl TryRng for Primed<'_> {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.first.take().unwrap_or_else(|| {
            let word;
            (word, *self.generator) = another_word(self.generator.clone());
            word
        }))
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|word| word as u32)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        rand::rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_draws_are_those_of_the_library() {
        let [mut ours, mut theirs] = [7, 7].map(Pcg64Mcg::new);
        for _ in 0..100_000 {
            let plain: [f64; 2] = [Exp1.sample(&mut theirs), StandardNormal.sample(&mut theirs)];
            let primed = [exponential(&mut ours), normal(&mut ours)];
            assert_eq!(primed.map(portable), plain.map(portable));
        }
    }
}
