//! How large the cases of a test are. Most stay small, and the others grow for as long as it runs.

use super::Generator;

/// The rules in an ordinary derivation grow by one every so many rounds, up to so many.
const GROWTH: (usize, usize) = (60, 28);
/// The most nodes in a part that the rules leave free, in an ordinary case.
const FILLING: usize = 4;
/// The large cases double in size whenever the rounds have doubled from this many.
const FIRST_DOUBLING: usize = 100;
const MOST_DOUBLINGS: u32 = 7;
/// After so many rounds with no new case, the sizes that were tried have nothing left to give.
const STALE: usize = 25;
const LARGEST_DERIVATION: usize = 400;

#[derive(Default)]
pub struct Scale {
    round: usize,
    /// The rounds since the last new case.
    stale: usize,
    doublings: u32,
    /// Cases that were doubled so often have met a limit.
    too_large: Option<u32>,
}

/// The sizes of one round.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub rules: u32,
    pub filling: usize,
    /// An ordinary case has none.
    pub doublings: u32,
    /// A number to try besides the usual ones.
    pub number: i64,
}

impl Scale {
    pub fn next(&mut self, generator: &mut Generator) -> Sizes {
        (self.round, self.stale) = (self.round + 1, self.stale + 1);
        if self.stale.is_multiple_of(STALE) || self.round > FIRST_DOUBLING << self.doublings {
            self.doublings = (self.doublings + 1).min(MOST_DOUBLINGS);
        }
        let most = self.too_large.map_or(self.doublings, |limit| self.doublings.min(limit - 1));
        let doublings = if self.stale > STALE {
            generator.below(most as usize + 1) as u32
        } else {
            // A case of twice the size takes several times as long, so it is that much rarer.
            (0..most)
                .take_while(|level| generator.below(if *level == 0 { 16 } else { 4 }) == 0)
                .count() as u32
        };
        let rules = (4 + self.round / GROWTH.0).min(GROWTH.1) << doublings;
        let magnitude = generator.below(8 << (2 * doublings)) as i64;
        Sizes {
            rules: 1 + generator.below(rules.min(LARGEST_DERIVATION)) as u32,
            filling: FILLING << doublings,
            doublings,
            number: if generator.below(4) == 0 { -magnitude } else { magnitude },
        }
    }

    /// Keeps every case to the ordinary sizes.
    pub fn ordinary() -> Scale {
        Scale { too_large: Some(1), ..Scale::default() }
    }

    pub fn note_new_case(&mut self) {
        self.stale = 0;
    }

    /// A case of these sizes took more than a case may, so none is made that large again.
    pub fn note_too_large(&mut self, sizes: Sizes) {
        self.too_large = Some(sizes.doublings.max(1));
    }
}
