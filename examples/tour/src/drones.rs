//! The made-up telemetry of some drones, the same on every run.

use crate::requests::Random;

const DRONES: u64 = 24;

/// JSON Lines in which drones report in no order, each flying a circle of its own under a noisy barometer.
pub fn generate(count: usize) -> String {
    let (mut random, mut millis, mut reports) = (Random(2), 1_741_942_800_000, [0u32; DRONES as usize]);
    let report = |_| {
        let drone = random.below(DRONES);
        let (sent, radius) = (&mut reports[drone as usize], 40.0 + 7.0 * drone as f64);
        (*sent, millis) = (*sent + 1, millis + random.below(8));
        let (sine, cosine) = (f64::from(*sent) / 50.0 + drone as f64).sin_cos();
        format!(
            "{{\"time\":{millis},\"drone\":{},\"east\":{:.2},\"north\":{:.2},\"height\":{:.1},\"millivolts\":{}}}\n",
            4100 + drone * 17,
            radius * cosine,
            radius * sine,
            radius / 2.0 + random.below(4) as f64 / 10.0,
            16_800 - 31 * drone - u64::from(*sent / 4),
        )
    };
    (0..count).map(report).collect()
}
