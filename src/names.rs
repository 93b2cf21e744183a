//! Names and numbers as users read and write them.

use std::ffi::{OsStr, OsString};
use unicode_normalization::UnicodeNormalization;

/// The word for a choice, as flags and scene files spell it.
pub fn name_of(choice: &impl clap::ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// Other programs' words for our keys.
const SYNONYMS: [(&[&str], &str); 3] = [
    (&["color", "colour", "albedo", "base_color", "kd"], "diffuse"),
    (&["texture", "image", "map", "map_kd"], "diffuse_map"),
    (&["file", "path", "model"], "mesh"),
];

/// The one of `known` that is most like `word`.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let meant = SYNONYMS.iter().find(|(words, _)| words.contains(&word.as_str())).map(|&(_, key)| key);
    known
        .into_iter()
        .map(|it| (if meant == Some(it) { 1.0 } else { strsim::jaro_winkler(&word, it) }, it))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, it)| it)
}

/// A name in the one spelling that stands for all that look the same. macOS stores `ü` as two characters.
pub fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// The bytes of a file's name, with a change to each run of them that is text. A name need not be UTF-8.
pub fn map_text(name: &OsStr, change: impl Fn(&str) -> String) -> Vec<u8> {
    let runs = name.as_encoded_bytes().utf8_chunks();
    runs.flat_map(|run| [change(run.valid()).as_bytes(), run.invalid()].concat()).collect()
}

/// Only Unix has names of any bytes.
pub fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// Says that there is no such thing, and which there are.
pub fn no_such<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    // A message is cut at a thousand characters.
    const MOST_CHARACTERS: usize = 600;
    let mut seen = std::collections::HashSet::new();
    let known: Vec<_> = known.filter(|&it| seen.insert(it)).collect();
    let (mut list, mut listed) = (String::new(), 0);
    while listed < known.len() && list.len() < MOST_CHARACTERS {
        list += &format!("{}`{}`", if listed > 0 { ", " } else { "" }, known[listed]);
        listed += 1;
    }
    match nearest(name, known.iter().copied()) {
        None => format!("there is no {what} `{name}`; it has none at all"),
        Some(_) if listed == known.len() => format!("there is no {what} `{name}`; it has {list}"),
        Some(nearest) => format!(
            "there is no {what} `{name}`; the nearest is `{nearest}`. It has {list} and {} more, which `shadelight info --json` lists",
            known.len() - listed
        ),
    }
}

/// Adds its number to each name that an earlier one has.
pub fn tell_apart<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut taken = std::collections::HashSet::<String>::new();
    for (index, name) in names.enumerate() {
        while taken.contains(name.as_str()) {
            *name = format!("{name} {index}");
        }
        taken.insert(name.clone());
    }
}

/// Its own, or one such as `node 3`. It is cut short, since copies of a node would multiply a name of any length.
pub fn name_or(stated: Option<&str>, kind: &str, number: usize) -> String {
    stated.filter(|name| !name.is_empty()).map_or_else(
        || format!("{kind} {number}"),
        |name| name[..name.floor_char_boundary(crate::limits::NAME_BYTES)].into(),
    )
}

/// The shortest decimal that reads back as the same 32-bit number.
pub fn decimal(value: f32) -> f64 {
    value.to_string().parse().unwrap_or_default()
}

/// FNV-1a, stirred as SplitMix64 ends. Shards and seeds depend on it, so it may never change.
pub fn stable_hash(bytes: &[u8]) -> u64 {
    let add = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325, add);
    let hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}
