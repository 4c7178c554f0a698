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

    /// Appends a number of units of the last decimal, with no needless zero. All but the first after a command are parted from the last.
    #[inline]
    fn push(self, out: &mut Vec<u8>, units: i64, is_first: bool) {
        let (mut digits, mut at) = ([0_u8; 24], 24);
        let mut put = |byte: u8| {
            at -= 1;
            digits[at] = byte;
        };
        let (mut rest, mut decimals) = (units.unsigned_abs(), self.0);
        while decimals > 0 && rest % 10 == 0 {
            (rest, decimals) = (rest / 10, decimals - 1);
        }
        for _ in 0..decimals {
            put(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        if decimals > 0 || rest == 0 {
            put(if decimals > 0 { b'.' } else { b'0' });
        }
        while rest > 0 {
            put(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        put(if units < 0 { b'-' } else { b' ' });
        let from = at + usize::from(is_first & (units >= 0));
        // Copying a fixed length is quicker than copying only what is needed.
        let (length, mut padded) = (out.len() + digits.len() - from, [0; 48]);
        padded[..24].copy_from_slice(&digits);
        out.extend_from_slice(&padded[from..from + 24]);
        out.truncate(length);
    }

    /// Appends path data. Steps are relative, between rounded points, so errors do not add up.
    pub fn path(self, out: &mut String, path: &BezPath, transform: Affine) {
        let to_units = Affine::scale(10_f64.powi(self.0 as i32)) * transform;
        let units = |p: Point| {
            let p = to_units * p;
            [p.x, p.y].map(|v| (v + 0.5_f64.copysign(v)) as i64)
        };
        let (mut pen, mut start, mut previous) = ([0; 2], [0; 2], b' ');
        let mut data = Vec::with_capacity(24 * path.elements().len() + 24);
        for element in path.elements() {
            let (command, points) = match element {
                PathEl::MoveTo(p) => (b'M', &[*p][..]),
                PathEl::LineTo(p) => (b'l', &[*p][..]),
                PathEl::QuadTo(a, p) => (b'q', &[*a, *p][..]),
                PathEl::CurveTo(a, b, p) => (b'c', &[*a, *b, *p][..]),
                PathEl::ClosePath => (b'z', &[][..]),
            };
            let mut is_first = command != std::mem::replace(&mut previous, command) || command == b'M';
            if is_first {
                data.push(command);
            }
            let origin = if command == b'M' { [0; 2] } else { pen };
            pen = start;
            for &point in points {
                pen = units(point);
                self.push(&mut data, pen[0].wrapping_sub(origin[0]), std::mem::take(&mut is_first));
                self.push(&mut data, pen[1].wrapping_sub(origin[1]), false);
            }
            if command == b'M' {
                start = pen;
            }
        }
        out.push_str(str::from_utf8(&data).expect("it is all ASCII"));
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
