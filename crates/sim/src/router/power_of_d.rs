//! The shortest of a few distinct queues.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Router;

pub(super) struct PowerOfD {
    /// Every station. The start of a shuffle gives distinct picks in a random order, which also breaks ties.
    stations: Vec<u32>,
    choices: usize,
}

impl PowerOfD {
    pub(super) fn new(stations: usize, choices: usize) -> Self {
        Self { stations: (0..stations as u32).collect(), choices }
    }
}

impl Router for PowerOfD {
    #[inline]
    fn route(&mut self, jobs: &[u32], generator: &mut Pcg64Mcg) -> usize {
        let (mut best, mut fewest) = (0, u32::MAX);
        for place in 0..self.choices {
            let pick = generator.random_range(place as u32..self.stations.len() as u32);
            self.stations.swap(place, pick as usize);
            let station = self.stations[place] as usize;
            best = std::hint::select_unpredictable(jobs[station] < fewest, station, best);
            fewest = fewest.min(jobs[station]);
        }
        best
    }
}
