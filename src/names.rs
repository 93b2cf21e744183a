//! Names as users read and write them.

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
