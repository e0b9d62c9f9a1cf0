//! The model is all that the simulator and the formulas share, so its moments are held against its own samples.

mod distributions;
mod systems;
