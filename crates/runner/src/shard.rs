//! One of several equal shares of a run.

use std::fmt;
use std::str::FromStr;

/// The Ith of N shares, written `I/N` with I from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    const MOST: usize = 1_000_000;
    /// Points differ in cost, so a shard should get about this many pieces for that to even out.
    const PIECES: usize = 16;

    /// Of the `parts` of the `point`th of `points` points, those that fall to this shard.
    ///
    /// A point is cut into as few pieces as give a balance, since each shard repeats the pilot runs of its points.
    pub(crate) fn parts_of(self, point: usize, points: usize, parts: usize) -> Vec<usize> {
        let stride = (Self::PIECES * self.count).div_ceil(points).min(self.count);
        let pieces = stride.min(parts);
        let is_mine = |piece: usize| {
            // Each lap starts one shard later, or a sweep whose period divides N would give one shard all its
            // costly points.
            let turn = point * pieces + piece;
            (turn + turn / self.count) % self.count + 1 == self.index
        };
        (0..parts).filter(|part| is_mine(part % pieces)).collect()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse()));
        match numbers {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) && count <= Self::MOST => {
                Ok(Self { index, count })
            }
            _ => {
                Err(format!("write it as I/N, such as 2/8, with I from 1 to N and N at most {}", Self::MOST))
            }
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_cover_every_part_once_and_evenly() {
        for (count, points, parts) in
            [(1, 1, 32), (4, 1, 32), (7, 3, 32), (8, 1000, 32), (100, 10, 32), (5, 40, 2)]
        {
            let mut times_done = vec![0; points * parts];
            let mut loads = Vec::new();
            for index in 1..=count {
                let shard = Shard { index, count };
                let mine = |point| {
                    shard.parts_of(point, points, parts).into_iter().map(move |part| point * parts + part)
                };
                loads.push((0..points).flat_map(mine).inspect(|&part| times_done[part] += 1).count());
            }
            assert!(times_done.iter().all(|&times| times == 1));
            let fair = points * parts / count;
            assert!(loads.iter().all(|load| load.abs_diff(fair) <= 2 + fair / 10), "{loads:?}");
        }
    }

    #[test]
    fn only_a_share_that_exists_is_read() {
        assert_eq!("2/8".parse(), Ok(Shard { index: 2, count: 8 }));
        for text in ["0/8", "9/8", "1/0", "1", "a/b", "-1/2", "1/1000001"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
