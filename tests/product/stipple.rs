//! The stipple command.
