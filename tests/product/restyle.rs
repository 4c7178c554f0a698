//! The restyle command.
