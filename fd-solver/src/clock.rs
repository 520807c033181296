//! The clock, for this crate and those that build on it.
//!
//! Where there is an operating system, [`Instant`] is the standard library's. Bare WebAssembly has no clock, so
//! there the embedding program calls `supply` first. Until it does, time stands still.

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub use native::*;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use supplied::*;

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod native {
    pub use std::thread::sleep;
    pub use std::time::Instant;
    use std::time::{Duration, UNIX_EPOCH};

    /// The time since the start of 1970.
    pub fn since_epoch() -> Duration {
        UNIX_EPOCH.elapsed().unwrap_or_default()
    }
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod supplied {
    use std::ops::{Add, Sub};
    use std::sync::OnceLock;
    use std::time::Duration;

    static SOURCE: OnceLock<fn() -> Duration> = OnceLock::new();

    /// Sets the function that gives the time since the start of 1970. It must never go back. The first one stays.
    pub fn supply(source: fn() -> Duration) {
        _ = SOURCE.set(source);
    }

    /// The time since the start of 1970.
    pub fn since_epoch() -> Duration {
        SOURCE.get().map_or(Duration::ZERO, |source| source())
    }

    /// Waits by watching the clock, as nothing else can run meanwhile.
    pub fn sleep(duration: Duration) {
        let started = Instant::now();
        while SOURCE.get().is_some() && started.elapsed() < duration {}
    }

    /// A moment, with the methods of the standard library's.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Instant(Duration);

    impl Instant {
        /// The present.
        pub fn now() -> Self {
            Self(since_epoch())
        }

        /// The time from this moment to the present.
        pub fn elapsed(&self) -> Duration {
            Self::now() - *self
        }

        /// The time from `earlier` to this moment, or zero.
        pub fn saturating_duration_since(&self, earlier: Self) -> Duration {
            self.0.saturating_sub(earlier.0)
        }

        /// A later moment, unless it is too far off.
        pub fn checked_add(&self, duration: Duration) -> Option<Self> {
            self.0.checked_add(duration).map(Self)
        }
    }

    impl Add<Duration> for Instant {
        type Output = Self;

        fn add(self, duration: Duration) -> Self {
            Self(self.0 + duration)
        }
    }

    impl Sub for Instant {
        type Output = Duration;

        fn sub(self, earlier: Self) -> Duration {
            self.saturating_duration_since(earlier)
        }
    }
}
