//! The fill command.
