//! The brush command.
