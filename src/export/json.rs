//! JSON that is safe to show.

use crate::error::is_unprintable;

/// One line, in which no character can act on a terminal.
pub fn json_line(value: &serde_json::Value) -> String {
    let escape = |character: char| {
        if is_unprintable(character) { format!("\\u{:04x}", u32::from(character)) } else { character.into() }
    };
    value.to_string().chars().map(escape).collect()
}
