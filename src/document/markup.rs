//! Text, numbers and paths as they are written in SVG.

use crate::drawing::ink::Colour;
use kurbo::{Affine, BezPath, PathEl, Point};

/// The initial value of every inherited property that could change how a mark looks.
pub const INITIAL: &str = "fill-opacity:1;fill-rule:nonzero;stroke:none;stroke-opacity:1;stroke-linecap:butt;stroke-linejoin:miter;\
    stroke-miterlimit:4;stroke-dasharray:none;stroke-dashoffset:0;paint-order:normal;marker-start:none;marker-mid:none;marker-end:none";

/// Text that stays text inside an element, or an attribute in either kind of quotes.
pub fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\t' | '\n' | '\r' | '\'' => out.push_str(&format!("&#{};", u32::from(character))),
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
    out
}

/// A number to this many significant digits.
pub fn rounded(value: f64, digits: i32) -> f64 {
    if value.abs() < 1e-12 {
        return 0.0;
    }
    let shift = digits - 1 - value.abs().log10().floor() as i32;
    let power = 10_f64.powi(shift.abs());
    if shift >= 0 { (value * power).round() / power } else { (value / power).round() * power }
}

pub fn colour([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A transform, with its factors to `digits` significant digits and its shift to three more.
pub fn matrix(transform: Affine, digits: i32) -> String {
    let [a, b, c, d, e, f] = transform.as_coeffs();
    let ([a, b, c, d], [e, f]) = ([a, b, c, d].map(|v| rounded(v, digits)), [e, f].map(|v| rounded(v, digits + 3)));
    if [a, b, c, d] == [1.0, 0.0, 0.0, 1.0] {
        format!("translate({e} {f})")
    } else {
        format!("matrix({a} {b} {c} {d} {e} {f})")
    }
}

/// How many decimals coordinates get.
#[derive(Debug, Clone, Copy)]
pub struct Precision(usize);

impl Precision {
    /// Enough to resolve `step`.
    pub fn of(step: f64) -> Self {
        Self((-step.log10() - 1e-9).ceil().clamp(0.0, 8.0) as usize)
    }

    /// The precision for coordinates that will be multiplied by `scale`.
    pub fn before_scaling(self, scale: f64) -> Self {
        Self::of(0.1_f64.powi(self.0 as i32) / scale)
    }

    fn push(self, out: &mut String, units: i64) {
        let mut digits = [0_u8; 32];
        let (mut at, mut rest, mut decimals) = (digits.len(), units.unsigned_abs(), self.0);
        while decimals > 0 && rest % 10 == 0 {
            (rest, decimals) = (rest / 10, decimals - 1);
        }
        for place in 0.. {
            if place == decimals && place > 0 {
                at -= 1;
                digits[at] = b'.';
            }
            if rest == 0 && place >= decimals.max(1) {
                break;
            }
            at -= 1;
            digits[at] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        if units < 0 {
            out.push('-');
        } else if out.ends_with(|last: char| last.is_ascii_digit()) {
            out.push(' ');
        }
        out.extend(digits[at..].iter().map(|&digit| char::from(digit)));
    }

    /// Appends path data. Steps are relative, between rounded points, so errors do not add up.
    pub fn path(self, out: &mut String, path: &BezPath, transform: Affine) {
        let to_units = Affine::scale(10_f64.powi(self.0 as i32)) * transform;
        let units = |p: Point| {
            let p = to_units * p;
            [p.x, p.y].map(|v| (v + 0.5_f64.copysign(v)) as i64)
        };
        let (mut pen, mut start, mut previous) = ([0; 2], [0; 2], ' ');
        for element in path.elements() {
            let (command, points) = match element {
                PathEl::MoveTo(p) => ('M', &[*p][..]),
                PathEl::LineTo(p) => ('l', &[*p][..]),
                PathEl::QuadTo(a, p) => ('q', &[*a, *p][..]),
                PathEl::CurveTo(a, b, p) => ('c', &[*a, *b, *p][..]),
                PathEl::ClosePath => ('z', &[][..]),
            };
            if command != std::mem::replace(&mut previous, command) || command == 'M' {
                out.push(command);
            }
            let origin = if command == 'M' { [0; 2] } else { pen };
            pen = start;
            for &point in points {
                pen = units(point);
                self.push(out, pen[0].wrapping_sub(origin[0]));
                self.push(out, pen[1].wrapping_sub(origin[1]));
            }
            if command == 'M' {
                start = pen;
            }
        }
    }
}

/// A rectangle's left, top, right and bottom, as a recipe holds them.
pub fn sides(rect: kurbo::Rect) -> [f64; 4] {
    [rect.x0, rect.y0, rect.x1, rect.y1].map(|v| rounded((v * 100.0).round() / 100.0, 12))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn path_data_is_short_and_reads_back() {
        let path = BezPath::from_svg("M10.004 -0.05L10.5 3L10.5 3C1 2 3 4 100 0.07Z M1 1L2 2").unwrap();
        let mut data = String::new();
        Precision::of(0.01).path(&mut data, &path, Affine::IDENTITY);
        assert_eq!(data, "M10-.05l.5 3.05 0 0c-9.5-1-7.5 1 89.5-2.93zM1 1l1 1");
    }
}
