//! Birds that keep with their own kind, and out of each other's way.

use serde::Serialize;

const WIDTH: f64 = 1600.0;
const HEIGHT: f64 = 900.0;
const KINDS: [&str; 3] = ["swift", "starling", "tern"];

/// One message. The page needs no schema for it.
#[derive(Serialize)]
pub struct Frame {
    tick: u64,
    birds: Vec<Sighting>,
}

#[derive(Serialize)]
struct Sighting {
    id: usize,
    kind: &'static str,
    x: f64,
    y: f64,
    heading: i32,
}

#[derive(Clone, Copy)]
struct Bird {
    x: f64,
    y: f64,
    heading: f64,
    turn: f64,
}

pub struct Flock {
    tick: u64,
    birds: Vec<Bird>,
}

impl Flock {
    pub fn new(count: u32) -> Self {
        let spread = |index: u32, step: f64| (f64::from(index) * step).fract();
        let bird = |index| Bird {
            x: WIDTH * spread(index, 0.754_877),
            y: HEIGHT * spread(index, 0.569_840),
            heading: f64::from(index % 3) * 2.1 + spread(index, 0.618_034),
            turn: 0.0,
        };
        Self { tick: 0, birds: (0..count).map(bird).collect() }
    }

    pub fn step(&mut self) -> Frame {
        self.tick += 1;
        self.birds = (0..self.birds.len()).map(|id| self.moved(id)).collect();
        let tenths = |length: f64| (length * 10.0).round() / 10.0;
        let sight = |(id, bird): (usize, &Bird)| Sighting {
            id,
            kind: KINDS[id % KINDS.len()],
            x: tenths(bird.x),
            y: tenths(bird.y),
            heading: bird.heading.to_degrees().rem_euclid(360.0) as i32,
        };
        Frame { tick: self.tick, birds: self.birds.iter().enumerate().map(sight).collect() }
    }

    fn moved(&self, id: usize) -> Bird {
        let Bird { x, y, heading, turn } = self.birds[id];
        let homing = |place: f64, size: f64| (1.0 - 2.0 * place / size).powi(7) * 12.0;
        let (mut wish_x, mut wish_y) = (heading.cos() + homing(x, WIDTH), heading.sin() + homing(y, HEIGHT));
        for (other_id, other) in self.birds.iter().enumerate() {
            let (dx, dy) = (other.x - x, other.y - y);
            let squared = dx * dx + dy * dy;
            if squared < 34.0 * 34.0 {
                (wish_x, wish_y) = (wish_x - dx * 60.0 / (squared + 1.0), wish_y - dy * 60.0 / (squared + 1.0));
            } else if squared < 90.0 * 90.0 && other_id % KINDS.len() == id % KINDS.len() {
                wish_x += 0.4 * other.heading.cos() + dx / 400.0;
                wish_y += 0.4 * other.heading.sin() + dy / 400.0;
            }
        }
        let turn = 0.8 * turn + 0.02 * (wish_y.atan2(wish_x) - heading).sin();
        let (heading, speed) = (heading + turn, 4.0 + (id % KINDS.len()) as f64 * 0.6);
        Bird { x: x + speed * heading.cos(), y: y + speed * heading.sin(), heading, turn }
    }
}
