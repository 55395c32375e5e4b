//! Keeps encoders and decoders between messages, since each new one copies the dictionary's tables of coders.
//! Without `std` none is kept.

#[cfg(feature = "std")]
use {alloc::boxed::Box, std::sync::Mutex};

/// So many threads can each have one at a time. Any more make their own.
#[cfg(feature = "std")]
const PLACES: usize = 64;

pub(crate) struct Spares<T> {
    #[cfg(feature = "std")]
    places: [Place<T>; PLACES],
    kind: core::marker::PhantomData<T>,
}

/// Each has a cache line to itself.
#[cfg(feature = "std")]
#[derive(Default)]
#[repr(align(64))]
struct Place<T>(Mutex<Option<Box<T>>>);

impl<T: Default> Default for Spares<T> {
    fn default() -> Self {
        Self {
            #[cfg(feature = "std")]
            places: core::array::from_fn(|_| Place::default()),
            kind: core::marker::PhantomData,
        }
    }
}

impl<T: Default> Spares<T> {
    /// Lends one to `work`, after `set_up` if it is new. Nobody ever waits.
    #[inline]
    pub(crate) fn with<R>(&self, set_up: impl FnOnce(&mut T), work: impl FnOnce(&mut T) -> R) -> R {
        let make = || {
            let mut new = T::default();
            set_up(&mut new);
            new
        };
        #[cfg(feature = "std")]
        let mut place = self.free_place();
        let mut own;
        #[cfg(feature = "std")]
        let spare = match &mut place {
            Some(place) => place.get_or_insert_with(|| Box::new(make())),
            None => {
                own = make();
                &mut own
            }
        };
        #[cfg(not(feature = "std"))]
        let spare = {
            own = make();
            &mut own
        };
        work(spare)
    }

    /// One that a panic has left behind is as good as any, since each message starts afresh.
    #[cfg(feature = "std")]
    fn free_place(&self) -> Option<std::sync::MutexGuard<'_, Option<Box<T>>>> {
        self.places.iter().find_map(|place| match place.0.try_lock() {
            Ok(guard) => Some(guard),
            Err(std::sync::TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(std::sync::TryLockError::WouldBlock) => None,
        })
    }
}
