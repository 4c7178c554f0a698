//! The one kind of failure: a message for the artist.

/// Why a job was refused: what is wrong, with which object, and what to do about it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Builds an [`Error`] from a format string.
macro_rules! error {
    ($($message:tt)*) => { $crate::error::Error(format!($($message)*)) };
}

/// Returns early with an [`Error`].
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::error!($($message)*)) };
}

pub(crate) use {error, refuse};
