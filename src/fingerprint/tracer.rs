//! Decides where each call of `Deserialize` goes, and which values to make up on the way.
//!
//! Each place has its choices: samples, lengths or variants. When a value is refused, the innermost place that was
//! being made moves on to its next choice, for good. One with no choice left passes the blame to the place around it.
//! So the number of calls grows with the number of places, and not with their combinations.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec::Vec;
use core::fmt;

use super::probe::Probe;
use super::samples;
use super::shape::{Kind, LEVELS, Origin, Place, ROOT, Shape};

/// How deep a call may go, with newtypes and the values that it makes up.
const DEEPEST: usize = 2 * LEVELS;
/// The most parts in one made-up value. The smallest value of a type can be exponential in its definition.
const LARGEST_VALUE: u32 = 100_000;
/// The most parts visited in all.
const MOST_STEPS: u32 = 20_000_000;

/// Ends a call, because it has arrived or because a value was refused.
#[derive(Debug, thiserror::Error)]
#[error("the type is only being looked at, for its fingerprint")]
pub(super) struct Stop;

impl serde::de::Error for Stop {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self
    }
}

/// What a probe is to do at its place.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// Follow the path, of which this many steps are done.
    Seek(usize),
    /// Make up a value.
    Make,
}

#[derive(Clone, Copy, Default)]
struct Choice {
    index: usize,
    last: usize,
    is_being_made: bool,
    was_accepted: bool,
}

/// The sample that a tuple or a struct imposes on the leaves within, after it has refused their own choices.
#[derive(Clone, Copy)]
pub(super) enum Imposed {
    Same(usize),
    /// Each leaf takes the next, for the likes of `start < end`.
    Rising(usize),
}

/// The state of one call.
#[derive(Default)]
struct Call {
    /// The places whose values are being made, outermost first. A failure leaves them here.
    making: Vec<Place>,
    imposed: Option<Imposed>,
    value_size: u32,
    is_too_large: bool,
    has_arrived: bool,
    has_stopped: bool,
}

pub(super) struct Tracer {
    pub(super) shape: Shape,
    /// The index of the part to enter at each level.
    path: Vec<usize>,
    call: Call,
    choices: Vec<Choice>,
    /// The structs that take no field by its number, and so are read like tuples.
    positional: BTreeSet<usize>,
    steps: u32,
    /// With both of these, a choice that failed may work now.
    has_met_cycle: bool,
    has_new_value: bool,
}

type Deserialize<'f> = &'f dyn Fn(Probe<'_>);

/// Explores breadth first, so that each node is reached by its shortest path.
pub(super) fn trace(deserialize: Deserialize<'_>) -> Shape {
    let mut tracer = Tracer {
        shape: Shape::new(),
        path: Vec::new(),
        call: Call::default(),
        choices: Vec::new(),
        positional: BTreeSet::new(),
        steps: 0,
        has_met_cycle: false,
        has_new_value: false,
    };
    tracer.seek(deserialize);
    let mut queued = BTreeSet::from_iter(tracer.shape.seen[ROOT]);
    let mut queue: VecDeque<_> = queued.iter().map(|&root| (root, Vec::new())).collect();
    while let Some((node, path)) = queue.pop_front() {
        tracer.explore(node, &path, deserialize);
        for (index, part) in tracer.shape.parts(node) {
            if path.len() + 1 < LEVELS && queued.insert(part) {
                queue.push_back((part, [&path[..], &[index]].concat()));
            }
        }
    }
    tracer.shape
}

impl Tracer {
    /// Looks at each part of the node at the end of `path`.
    fn explore(&mut self, node: usize, path: &[usize], deserialize: Deserialize<'_>) {
        let kind = self.shape.nodes[node].kind.clone();
        let Some(last) = kind.width().checked_sub(1) else { return };
        let seek = |tracer: &mut Self, index| {
            tracer.path = [path, &[index]].concat();
            tracer.seek(deserialize)
        };
        if matches!(kind, Kind::Struct(_)) && !(0..=last).any(|index| seek(self, index)) {
            self.positional.insert(node);
        }
        // The way to a tuple's last element leads through all the others.
        let first = if matches!(kind, Kind::Tuple(_)) || self.is_positional(node) { last } else { 0 };
        for index in first..=last {
            let place = self.shape.place(node, index);
            if self.shape.seen[place].is_none() {
                seek(self, index);
            }
        }
    }

    /// Calls until the end of the path is reached, or no choice is left. Says whether it was reached.
    fn seek(&mut self, deserialize: Deserialize<'_>) -> bool {
        while self.steps < MOST_STEPS {
            self.call = Call::default();
            let mut call = || deserialize(Probe::at_root(self));
            #[cfg(feature = "std")]
            drop(std::panic::catch_unwind(core::panic::AssertUnwindSafe(&mut call)));
            #[cfg(not(feature = "std"))]
            call();
            if self.call.has_arrived {
                return true;
            } else if !self.choose_anew() {
                break;
            }
        }
        false
    }

    /// Says whether another call could get further than the one that has just failed.
    fn choose_anew(&mut self) -> bool {
        self.call.making.iter().for_each(|&place| self.choices[place].is_being_made = false);
        match self.call.making[..] {
            [outermost, ..] if self.call.is_too_large => {
                // Only another variant can be smaller.
                let kind = self.shape.seen[outermost].map(|node| &self.shape.nodes[node].kind);
                let choice = &mut self.choices[outermost];
                choice.index = 1 + if matches!(kind, Some(Kind::Enum(_))) { choice.index } else { choice.last };
            }
            [.., innermost] => self.choices[innermost].index += 1,
            [] if self.has_met_cycle && self.has_new_value => {
                (self.has_met_cycle, self.has_new_value) = (false, false);
                self.choices.iter_mut().filter(|choice| !choice.was_accepted).for_each(|choice| choice.index = 0);
            }
            [] => return false,
        }
        true
    }

    pub(super) fn is_positional(&self, node: usize) -> bool {
        self.positional.contains(&node)
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.call.has_stopped
    }

    pub(super) fn stop(&mut self) -> Stop {
        self.call.has_stopped = true;
        Stop
    }

    /// The part that `goal` leads to next, if it is to follow the path.
    pub(super) fn wanted(&self, goal: Goal) -> Option<usize> {
        if let Goal::Seek(done) = goal { self.path.get(done).copied() } else { None }
    }

    /// Notes the type at `place`, and gives its node unless the call is over.
    pub(super) fn meet(&mut self, place: Place, goal: Goal, origin: Origin, kind: Kind) -> Result<usize, Stop> {
        if self.call.has_stopped {
            return Err(Stop);
        }
        let node = self.shape.note(place, origin, kind);
        self.call.has_arrived = goal == Goal::Seek(self.path.len());
        // A type that depends on values may not be what it was when the path was made.
        let is_astray = self.wanted(goal).is_some_and(|index| index >= self.shape.nodes[node].kind.width());
        if self.call.has_arrived || is_astray { Err(self.stop()) } else { Ok(node) }
    }

    /// Counts one step, to `depth`.
    pub(super) fn descend(&mut self, depth: usize) -> Result<(), Stop> {
        if self.call.has_stopped {
            return Err(Stop);
        }
        self.steps += 1;
        self.call.value_size = if self.call.making.is_empty() { 0 } else { self.call.value_size + 1 };
        self.call.is_too_large = depth > DEEPEST || self.call.value_size > LARGEST_VALUE || self.steps > MOST_STEPS;
        if self.call.is_too_large { Err(self.stop()) } else { Ok(()) }
    }

    /// Begins the value at `place`.
    pub(super) fn begin(&mut self, place: Place) -> Result<(), Stop> {
        self.choices.resize(self.shape.seen.len(), Choice::default());
        let choice = &mut self.choices[place];
        if self.call.imposed.is_some() {
            // Whatever fails now is the fault of the place that imposes.
            return if choice.was_accepted { Ok(()) } else { Err(self.stop()) };
        }
        self.has_met_cycle |= choice.is_being_made;
        if choice.is_being_made || choice.index > choice.last {
            return Err(self.stop());
        }
        choice.is_being_made = true;
        self.call.making.push(place);
        Ok(())
    }

    /// Ends the value that was begun last, which its type has accepted.
    pub(super) fn accept(&mut self) {
        if self.call.imposed.is_none()
            && let Some(place) = self.call.making.pop()
        {
            let choice = &mut self.choices[place];
            self.has_new_value |= !choice.was_accepted;
            (choice.is_being_made, choice.was_accepted) = (false, true);
        }
    }

    /// Which of `count` choices to take at `place`, where a value has been begun.
    pub(super) fn choose(&mut self, place: Place, count: usize) -> usize {
        let choice = &mut self.choices[place];
        choice.last = count.saturating_sub(1);
        choice.index.min(choice.last)
    }

    /// The same for a leaf. One that took its first sample is not particular, and takes what is imposed.
    pub(super) fn sample<T: Copy>(&mut self, place: Place, samples: &[T]) -> T {
        let index = match (self.choose(place, samples.len()), &mut self.call.imposed) {
            (0, Some(Imposed::Same(index))) => *index,
            (0, Some(Imposed::Rising(index))) => {
                *index += 1;
                *index
            }
            (index, _) => index,
        };
        samples[index % samples.len()]
    }

    /// Makes the choice of a tuple or a struct. Gives what to [`restore`](Self::restore) after its parts, if anything.
    pub(super) fn impose(&mut self, place: Place) -> Option<Option<Imposed>> {
        let imposed = match self.choose(place, samples::MOST + 1) {
            0 => return None,
            samples::MOST => Imposed::Rising(0),
            index => Imposed::Same(index),
        };
        Some(self.call.imposed.replace(imposed))
    }

    pub(super) fn restore(&mut self, outer: Option<Option<Imposed>>) {
        self.call.imposed = outer.unwrap_or(self.call.imposed);
    }
}
