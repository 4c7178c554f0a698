//! The extend command.
