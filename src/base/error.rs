//! Failures: a kind for programs and a message for people.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

/// The result of every fallible call.
pub type Result<T = (), E = Error> = std::result::Result<T, E>;

/// A failed call. Its outputs are untouched and its handle is still usable.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Text,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: text_of(message) }
    }

    /// The class of the failure. The message, from `Display`, names the argument and the place.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// A message, or a part of one.
pub(crate) type Text = Cow<'static, str>;

/// `words.to_string()`, which would abort the host if memory had run out. So would `format!`: use [`text!`].
#[cold]
pub(crate) fn text_of(words: impl Display) -> Text {
    struct Fallible(String);
    impl Write for Fallible {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            self.0.try_reserve(more.len()).map_err(|_| fmt::Error)?;
            self.0.write_str(more)
        }
    }
    let mut text = Fallible(String::new());
    write!(text, "{words}").map_or("(out of memory for these details)".into(), |()| text.0.into())
}

/// The class of an [`Error`]. Each has a status code of its own in C and Fortran.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A required pointer is null or misaligned.
    NullPointer,
    /// A count, shape or stride is out of range or does not fit the mesh.
    BadSize,
    /// An option has a value that it cannot take.
    BadOption,
    /// An input is NaN, infinite, or so large that arithmetic on it would overflow.
    NotFinite,
    /// A density or mass is below its floor, which is zero by default.
    NegativeDensity,
    /// A cell is inverted or crosses itself.
    TangledCell,
    /// An output shares memory with another array, other than by being its own input.
    OverlappingArrays,
    /// The call needs data that has not been set, or that a failure or a changed option withdrew.
    OutOfOrder,
    /// A face of a closed boundary swept too much of its cell.
    BoundaryMoved,
    /// Periodic sides are unpaired, or are not translates of each other.
    NotPeriodic,
    /// The stencil or the motion reaches past the ghost cells.
    TooFewGhosts,
    /// A node has a negative radius in r-z geometry.
    NegativeRadius,
    /// The cells' node lists do not form a mesh.
    BadConnectivity,
    /// An input is finite but breaks the call's rules, such as a monitor that is not positive.
    BadValue,
    /// The options are each valid but do not work together, or on this mesh or processor.
    Unsupported,
    /// Memory could not be had.
    OutOfMemory,
    /// A thread could not be started.
    NoThread,
    /// A fault in the library. Please report it.
    Internal,
}

/// Returns an [`Error`] of the given kind with a formatted message.
macro_rules! fail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::base::error::Error::new($crate::base::error::ErrorKind::$kind, format_args!($($message)+)))
    };
}

/// [`fail!`] unless the condition holds. A comparison with NaN therefore fails.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        match $condition {
            true => (),
            false => $crate::base::error::fail!($kind, $($message)+),
        }
    };
}

/// Formats a [`Text`].
macro_rules! text {
    ($($words:tt)+) => {
        $crate::base::error::text_of(format_args!($($words)+))
    };
}

pub(crate) use {ensure, fail, text};
