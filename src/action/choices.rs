//! How the flags spell the choices of the methods and the finishes, which know nothing of the command line.

use crate::finish::{edge::Edge, plotter::Dots, shading::By};
use crate::synthesis::neighborhood::likeness::Fit;
use crate::synthesis::structure::{Grouping, Level, RunOn};
use crate::synthesis::{methods, row, row::Shape, row::Side, row::reading::LongLines};
use clap::builder::PossibleValue;

/// Lets a flag take the values of an enum, each with its name and its line of help.
macro_rules! choices {
    ($choice:ty { $($variant:ident = $name:literal, $help:literal;)* }) => {
        impl clap::ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name).help($help)),*
                })
            }
        }
    };
}

choices!(methods::Method {
    Auto = "auto", "Whichever draws the example best";
    Neighborhood = "neighborhood", "Mark by mark, evenly spread";
    Structure = "structure", "In rows, with lines that run on";
    Patch = "patch", "From patches of the example, joined unseen";
    Scatter = "scatter", "Whole marks, each where it fits";
    Tile = "tile", "A seamless tile, repeated and bent";
});

choices!(Fit {
    Contour = "contour", "The outline of their ink, so that a thick pen differs from a thin one";
    Skeleton = "skeleton", "Their gestures alone, whatever the pen";
});

choices!(RunOn {
    Auto = "auto", "Those that reach the frame";
    All = "all", "Every long, thin stroke, at both ends";
    None = "none", "None: every stroke is repeated whole";
});

choices!(Grouping {
    Distance = "distance", "Their ink touches";
    Boxes = "boxes", "Their boxes overlap";
});

choices!(Level {
    Shapes = "shapes", "Its small shapes, in the places of the first's";
    Fibres = "fibres", "Its lines and rows, grouped as the first's are";
    Groups = "groups", "Its groups of lines and rows, with the first's directions and gaps";
});

choices!(Shape {
    Auto = "auto", "Dashes and stems bend, and other marks keep their shape as far as they can";
    Rigid = "rigid", "Every mark keeps its shape";
    Bent = "bent", "Every mark bends, and widens on the outside of a curve";
});

choices!(row::Method {
    Auto = "auto", "Whichever suits the example";
    Sequence = "sequence", "In the example's rhythm, with its gaps";
    Neighborhood = "neighborhood", "Evenly spread, with neighbours that go together";
    Ornament = "ornament", "As a border that is cut into units, joined again and bent";
});

choices!(Side {
    Center = "center", "The example's spine lies on the path";
    Left = "left", "Standing on the path: above one drawn to the right, and outside a shape";
    Right = "right", "The mirror image of that: below the path, and inside a shape";
});

choices!(LongLines {
    Auto = "auto", "It is drawn, unless it lies beside the marks in a colour of its own";
    Draw = "draw", "It is part of the pattern, and runs on along the target";
    Guide = "guide", "It is a base line, which only shows where the target lies";
});

choices!(By {
    Density = "density", "Fewer marks in the light";
    Size = "size", "Smaller marks in the light";
    Width = "width", "Finer strokes in the light";
});

choices!(Edge {
    Auto = "auto", "Small marks as `inside`, long ones as `cut`";
    Inside = "inside", "Only whole marks that lie inside";
    Center = "center", "Whole marks whose centre lies inside";
    Cut = "cut", "Marks are really cut at the edge";
    Clip = "clip", "Marks stay whole, behind a clip path";
});

choices!(Dots {
    Taps = "taps", "The pen touches the paper once";
    Circles = "circles", "The pen draws a small circle";
});
