//! Why a call failed.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt;

/// The result of a call that can fail. A failed call changes nothing.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A required pointer is null. Only the C interface reports this.
    Null,
    /// An argument is out of range or does not fit the others.
    Argument,
    /// A coordinate is NaN, or infinite where that has no meaning.
    NotFinite,
    /// A count is past a documented limit.
    Limit,
    /// An allocation failed.
    Memory,
    /// Saved bytes are truncated, damaged or from a newer release.
    Format,
    /// A fault in this library.
    Internal,
    /// A verifier or validator found a fault in what it was given.
    Invalid,
    /// The progress callback asked to stop.
    Cancelled,
    /// An intersection of halfspaces has no end.
    Unbounded,
}

/// A failure, with a message that names its cause.
///
/// Each call lists its own errors. Besides those, any call that returns a [`Result`] may fail with
/// [`Memory`](ErrorKind::Memory), and with [`Cancelled`](ErrorKind::Cancelled) if a progress callback asks it to stop.
///
/// ```
/// use hullwright::{ErrorKind, Options, hull2};
///
/// let error = hull2(&[[0.0, 0.0], [1.0, f64::NAN]], &Options::new()).unwrap_err();
/// assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::NotFinite, "point 1: y is NaN"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

impl Error {
    pub(crate) const MEMORY: Self = Self::fixed(ErrorKind::Memory, "out of memory");

    pub(crate) const fn fixed(kind: ErrorKind, message: &'static str) -> Self {
        Self { kind, message: Cow::Borrowed(message) }
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: fmt::Arguments<'_>) -> Self {
        // Above the length of any message, so that writing it does not allocate again.
        const CAPACITY: usize = 512;
        let mut text = String::new();
        if text.try_reserve(CAPACITY).is_err() || fmt::write(&mut text, message).is_err() {
            return Self::fixed(kind, "no memory is left to describe the cause");
        }
        Self { kind, message: Cow::Owned(text) }
    }

    /// The class of this failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::MEMORY
    }
}

/// Builds an [`Error`] from a kind and a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::error::Error::new($crate::error::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns an [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::error!($($error)+));
        }
    };
}

pub(crate) use {ensure, error};
