//! Each way to move the message. Errors are dropped, and what a link keeps between calls is in `Ends`, off the stack.

use crate::Reading;

#[cfg(not(any(feature = "gelasia-plain", feature = "gelasia-checked", feature = "postcard-cobs")))]
#[derive(Default)]
pub struct Ends {}

#[cfg(feature = "baseline")]
impl Ends {
    pub fn write(&mut self, _: &Reading<'_>, _: &mut [u8]) -> Option<usize> {
        core::hint::black_box(Some(8))
    }

    pub fn read<'a>(&'a mut self, wire: &'a [u8]) -> Option<Reading<'a>> {
        (wire.get(3) == Some(&0)).then_some(crate::READING)
    }
}

#[cfg(feature = "gelasia-slice")]
impl Ends {
    pub fn write(&mut self, reading: &Reading<'_>, wire: &mut [u8]) -> Option<usize> {
        Some(gelasia::to_slice(reading, wire).ok()?.len())
    }

    pub fn read<'a>(&'a mut self, wire: &'a [u8]) -> Option<Reading<'a>> {
        gelasia::from_slice(wire).ok()
    }
}

#[cfg(feature = "postcard-slice")]
impl Ends {
    pub fn write(&mut self, reading: &Reading<'_>, wire: &mut [u8]) -> Option<usize> {
        Some(postcard::to_slice(reading, wire).ok()?.len())
    }

    pub fn read<'a>(&'a mut self, wire: &'a [u8]) -> Option<Reading<'a>> {
        postcard::from_bytes(wire).ok()
    }
}

#[cfg(any(feature = "gelasia-plain", feature = "gelasia-checked"))]
pub struct Ends(gelasia::device::Sender<[u8; 64]>, gelasia::device::Receiver<[u8; 64]>);

#[cfg(any(feature = "gelasia-plain", feature = "gelasia-checked"))]
impl Default for Ends {
    fn default() -> Self {
        let options = gelasia::Options::compact();
        let options = if cfg!(feature = "gelasia-checked") { options.checked() } else { options };
        Self(options.device_sender([0; 64]), options.device_receiver([0; 64]))
    }
}

#[cfg(any(feature = "gelasia-plain", feature = "gelasia-checked"))]
impl Ends {
    pub fn write(&mut self, reading: &Reading<'_>, mut wire: &mut [u8]) -> Option<usize> {
        let room = wire.len();
        self.0.queue(reading).ok()?;
        self.0.flush(&mut wire).ok()?;
        Some(room - wire.len())
    }

    pub fn read<'a>(&'a mut self, wire: &'a [u8]) -> Option<Reading<'a>> {
        self.1.read(&mut &*wire)?.ok()
    }
}

#[cfg(feature = "postcard-cobs")]
#[derive(Default)]
pub struct Ends(postcard::accumulator::CobsAccumulator<64>);

#[cfg(feature = "postcard-cobs")]
impl Ends {
    pub fn write(&mut self, reading: &Reading<'_>, wire: &mut [u8]) -> Option<usize> {
        Some(postcard::to_slice_cobs(reading, wire).ok()?.len())
    }

    pub fn read<'a>(&'a mut self, wire: &'a [u8]) -> Option<Reading<'a>> {
        match self.0.feed_ref(wire) {
            postcard::accumulator::FeedResult::Success { data, .. } => Some(data),
            _ => None,
        }
    }
}
