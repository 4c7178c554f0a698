//! What is drawn, by the artist or by us: inks, strokes, figures and marks. Every other stage passes these along.

pub mod ink;
pub mod mark;
pub mod stroke;
