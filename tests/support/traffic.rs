//! Seeded messages such as a web service logs.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Clone, Debug, PartialEq)]
pub struct Request {
    pub id: u64,
    pub time: String,
    pub path: String,
    pub trace: String,
    pub millis: f64,
    pub outcome: Outcome,
    pub cached: bool,
}

#[derive(Serialize, Deserialize, Clone, Debug, PartialEq)]
pub enum Outcome {
    Served(u16),
    Failed { reason: String },
}

pub fn request(id: u64) -> Request {
    let mut rng = ChaCha8Rng::seed_from_u64(id);
    let resource = ["orders", "customers", "invoices"][rng.random_range(0..3)];
    Request {
        id,
        time: format!(
            "2026-03-14T{:02}:{:02}:{:02}.{:03}Z",
            id / 3600 % 24,
            id / 60 % 60,
            id % 60,
            rng.random_range(0..1000)
        ),
        path: format!("/api/v2/{resource}/{}/lines", rng.random_range(1000..1200)),
        trace: format!("{:016x}", rng.random::<u64>()),
        millis: f64::from(rng.random_range(100..4000)) / 100.0,
        outcome: match rng.random_range(0..10) {
            0 => Outcome::Failed { reason: format!("the {resource} store did not answer in time") },
            _ => Outcome::Served(200),
        },
        cached: rng.random(),
    }
}
