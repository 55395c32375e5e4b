//! The made-up request log of a web shop, the same on every run.

use serde::{Deserialize, Serialize};

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Request {
    time: String,
    client: String,
    method: Method,
    path: String,
    status: u16,
    bytes: u64,
    millis: f64,
    user: Option<u64>,
    agent: String,
    trace: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Method {
    Get,
    Post,
}

const SHELVES: [&str; 6] = ["books", "garden", "kitchen", "music", "tools", "toys"];
const AGENTS: [&str; 4] = [
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15E148",
    "Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0",
    "curl/8.11.0",
];

/// A linear congruential generator, which spares the first run a dependency.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 32) * bound) >> 32
    }

    /// Small numbers are the common ones.
    fn skewed(&mut self, bound: u64) -> u64 {
        let bound = self.below(bound) + 1;
        self.below(bound)
    }
}

pub fn generate(count: usize) -> Vec<Request> {
    let (mut random, mut clock) = (Random(1), 9 * 3_600_000);
    let request = |_| {
        clock += random.skewed(400);
        let (hour, minute, second) = (clock / 3_600_000 % 24, clock / 60_000 % 60, clock / 1000 % 60);
        let (visitor, shelf) = (random.skewed(300), SHELVES[random.skewed(6) as usize]);
        let (method, path) = match random.below(10) {
            0..4 => (Method::Get, format!("/api/products/{shelf}/{}", random.skewed(5000))),
            4..6 => (Method::Get, format!("/search?shelf={shelf}&page={}", 1 + random.skewed(9))),
            6..9 => (Method::Get, format!("/static/images/{shelf}-{}.webp", random.skewed(200))),
            _ => (Method::Post, format!("/api/baskets/{}/lines", 70_000 + visitor)),
        };
        let status = [200, 200, 200, 200, 200, 304, 404, 500][random.skewed(8) as usize];
        Request {
            time: format!("2025-03-14T{hour:02}:{minute:02}:{second:02}.{:03}Z", clock % 1000),
            client: format!("10.{}.{}.{}", visitor % 7, visitor * 37 % 256, visitor * 101 % 256),
            method,
            path,
            status,
            bytes: if status == 200 { 200 + random.skewed(60_000) } else { 0 },
            millis: random.skewed(2500) as f64 / 10.0,
            user: (visitor % 3 > 0).then_some(48_000 + visitor * 13),
            agent: AGENTS[visitor as usize % AGENTS.len()].into(),
            trace: format!("{:08x}{:08x}", random.below(1 << 32), random.below(1 << 32)),
        }
    };
    (0..count).map(request).collect()
}
