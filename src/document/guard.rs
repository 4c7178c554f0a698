//! Checks on raw XML that keep the parser's stack and memory bounded.

use crate::error::{Result, refuse};
use crate::limits;
use std::collections::HashMap;

pub fn check(text: &str) -> Result<()> {
    if deepest(text) > limits::NESTING {
        refuse!(
            "The drawing nests objects more than {} deep, which is the limit. Ungroup some of them.",
            limits::NESTING
        );
    }
    if entity_growth(text) > limits::ENTITY_BYTES {
        refuse!(
            "The drawing's XML entities expand past the limit of {} MB. Save it as plain SVG.",
            limits::ENTITY_BYTES >> 20
        );
    }
    Ok(())
}

/// The greatest depth of tags, counting those inside entities.
fn deepest(text: &str) -> usize {
    let (mut rest, mut depth, mut deepest) = (text, 0_usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        let after = |end: &str| tag.split_once(end).map_or("", |parts| parts.1);
        rest = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => after("-->"),
            [b'!', b'[', ..] => after("]]>"),
            [b'?', ..] => after("?>"),
            [b'!', ..] => tag,
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                let end = tag_end(tag);
                deepest = deepest.max(depth + 1);
                depth += usize::from(!tag[..end].ends_with('/'));
                &tag[end..]
            }
        };
    }
    deepest
}

/// Where the `>` that ends a tag is, passing over any in quotes.
pub fn tag_end(tag: &str) -> usize {
    let mut at = 0;
    while let Some(found) = tag.as_bytes()[at..].iter().position(|byte| matches!(byte, b'>' | b'"' | b'\'')) {
        at += found;
        let mark = char::from(tag.as_bytes()[at]);
        match tag[at + 1..].find(mark).filter(|_| mark != '>') {
            Some(length) => at += length + 2,
            None => return at,
        }
    }
    tag.len()
}

/// How many bytes the entity references stand for.
fn entity_growth(text: &str) -> usize {
    let mut values: HashMap<&str, &str> = HashMap::new();
    for declaration in text.split("<!ENTITY").skip(1) {
        let name = declaration.split_whitespace().next().unwrap_or_default();
        let quoted = declaration.find(['"', '\'']).map(|at| (&declaration[at..=at], &declaration[at + 1..]));
        values.entry(name).or_insert(quoted.and_then(|(quote, rest)| rest.split(quote).next()).unwrap_or_default());
    }
    if values.is_empty() {
        return 0;
    }
    let growth = |text: &str, sizes: &HashMap<&str, usize>| {
        let names = text.split('&').skip(1).filter_map(|reference| Some(reference.split_once(';')?.0));
        names.filter_map(|name| sizes.get(name)).fold(0_usize, |sum, &size| sum.saturating_add(size))
    };
    // The parser follows references ten deep, and refuses a file that needs more.
    let mut sizes = HashMap::new();
    for _ in 0..10 {
        sizes = values.iter().map(|(&name, value)| (name, growth(value, &sizes).saturating_add(value.len()))).collect();
    }
    growth(text, &sizes)
}
