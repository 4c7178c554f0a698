//! Readers for the values of flags. Inkscape may send a decimal comma.

use crate::{document::page::absolute, limits};

/// Any finite number.
pub fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| "it must be a finite number".into())
}

/// A number from `low` to `high`.
pub fn between(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        Some(number(text)?)
            .filter(|value| (low..=high).contains(value))
            .ok_or_else(|| format!("it must be from {low} to {high}"))
    }
}

/// A multiplier.
pub fn factor(text: &str) -> Result<f64, String> {
    between(0.001, 1000.0)(text)
}

/// A number from 0 to 1.
pub fn share(text: &str) -> Result<f64, String> {
    between(0.0, 1.0)(text)
}

/// A length such as `2mm` or `-3`, in px.
pub fn signed_length(text: &str) -> Result<f64, String> {
    let parsed = text.replace(',', ".").replace(' ', "").parse().ok().and_then(absolute);
    parsed
        .filter(|px| px.abs() < limits::COORDINATE)
        .ok_or_else(|| "it must be a length such as 2mm or 3px (px, mm, cm, in, pt or pc)".into())
}

/// A length of zero or more, in px.
pub fn length(text: &str) -> Result<f64, String> {
    Some(signed_length(text)?).filter(|&px| px >= 0.0).ok_or_else(|| "it must not be negative".into())
}

/// A length from `low` to `high` px.
pub fn between_lengths(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    const MM: f64 = 96.0 / 25.4;
    move |text| {
        Some(signed_length(text)?)
            .filter(|px| *px == 0.0 || (low..=high).contains(px))
            .ok_or_else(|| format!("it must be from {:.2}mm to {:.0}mm", low / MM, high / MM))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_take_units_and_commas() {
        assert_eq!(["1in", "1,5", "3 pt"].map(length), [Ok(96.0), Ok(1.5), Ok(4.0)]);
        assert!(["2em", "-1", "NaN", "1e999", ""].iter().all(|text| length(text).is_err()));
    }
}
