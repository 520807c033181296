//! The random number generator (SplitMix64).

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

pub(crate) struct Random(pub u64);

impl Random {
    pub fn from_clock() -> Self {
        Self(fd_solver::clock::since_epoch().as_nanos() as u64)
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A float strictly between 0 and 1.
    pub fn fraction(&mut self) -> f64 {
        ((self.next() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// An integer from 0 up to a positive bound. A spare word makes the bias negligible.
    pub fn below(&mut self, bound: &IBig) -> IBig {
        let words = bound.bit_len() / 64 + 2;
        let bytes: Vec<u8> = (0..words).flat_map(|_| self.next().to_be_bytes()).collect();
        IBig::from(UBig::from_be_bytes(&bytes)) % bound
    }
}
