//! Text as editors and exporters save it: any encoding, any line end, any spelling of a number.

use crate::names::composed;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Beside Windows-1252, those in which names of files are commonly found.
pub const CODE_PAGES: [&Encoding; 9] = {
    use encoding_rs::*;
    [WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254, SHIFT_JIS, GBK, BIG5, EUC_KR, MACINTOSH]
};

/// Returns the text, and the name of its encoding if that is not plain UTF-8.
pub fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<&'static str>) {
    let utf32 = |rest: &[u8], read: fn([u8; 4]) -> u32| {
        let characters =
            rest.as_chunks().0.iter().map(|&unit| char::from_u32(read(unit)).unwrap_or(char::REPLACEMENT_CHARACTER));
        (Cow::Owned(characters.collect()), Some("UTF-32"))
    };
    let wide = |encoding: &'static Encoding, rest| (encoding.decode_without_bom_handling(rest).0, Some("UTF-16"));
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => wide(UTF_16LE, rest),
        [0xfe, 0xff, rest @ ..] => wide(UTF_16BE, rest),
        // All our formats begin with ASCII.
        [1..=127, 0, 1..=127, 0, ..] => wide(UTF_16LE, bytes),
        [0, 1..=127, 0, 1..=127, ..] => wide(UTF_16BE, bytes),
        _ => {
            let mut bytes = bytes;
            while let Some(rest) = bytes.strip_prefix(b"\xef\xbb\xbf") {
                bytes = rest;
            }
            // Line by line, so that one old comment does not garble the names.
            let line = |line| {
                std::str::from_utf8(line)
                    .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::Borrowed)
            };
            match std::str::from_utf8(bytes) {
                Ok(text) => (text.into(), None),
                Err(_) => (
                    bytes.split_inclusive(|&byte| byte == b'\n').map(line).collect::<String>().into(),
                    Some("Windows-1252"),
                ),
            }
        }
    }
}

/// Each line with its number, whether it ends in LF, CRLF or CR.
pub fn lines(mut rest: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(std::iter::from_fn(move || {
        let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let (line, after) = (!rest.is_empty()).then(|| rest.split_at(end))?;
        // Converting line ends twice leaves CR CR LF.
        rest = after.strip_prefix("\r\n").or(after.strip_prefix("\r\r\n")).or(after.get(1..)).unwrap_or_default();
        Some(line)
    }))
}

/// For a parser that knows only LF and CRLF.
pub fn with_plain_line_ends(text: Cow<str>) -> Cow<str> {
    let has_lone_return =
        memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| text.as_bytes().get(at + 1) != Some(&b'\n'));
    if has_lone_return { lines(&text).flat_map(|(_, line)| [line, "\n"]).collect() } else { text }
}

/// The number of the line that holds this byte.
pub fn line_at(text: &str, offset: usize) -> usize {
    lines(&text[..text.ceil_char_boundary(offset)]).count().max(1)
}

/// White space, with the marks that joining files or an old editor leaves behind.
pub fn is_blank(character: char) -> bool {
    // The first test is only the quickest.
    !character.is_ascii_graphic()
        && (character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\0' | '\x1a'))
}

/// The statements of an OBJ or MTL file: trimmed, with continued lines joined, and without comment lines.
pub fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let mut lines = lines(text).map(|(number, line)| (number, line.trim_matches(is_blank)));
    std::iter::from_fn(move || {
        let (number, first) = lines.find(|(_, line)| !line.is_empty() && !line.starts_with('#'))?;
        let mut statement = Cow::Borrowed(first);
        let mut last = first;
        while is_continued(last) {
            last = lines.next().map_or("", |(_, line)| line);
            statement.to_mut().pop();
            statement.to_mut().extend([" ", last]);
        }
        Some((number, statement))
    })
}

/// Cuts the text at a line's end about every so many bytes, until it meets a line that may be continued.
pub fn pieces_of_whole_statements(mut rest: &str, bytes: usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let ends_statement = |&end: &usize| rest[..end].trim_end_matches(is_blank).ends_with(|last| last != '\\');
        let mut line_ends = memchr::memchr_iter(b'\n', rest.as_bytes().get(bytes..).unwrap_or_default());
        let end = line_ends.next().map(|at| bytes + at + 1).filter(ends_statement).unwrap_or(rest.len());
        pieces.push(&rest[..end]);
        rest = &rest[end..];
    }
    pieces
}

/// In Shift-JIS, GBK and Big5, a backslash's byte after one that is not ASCII is the second half of a character.
fn is_continued(line: &str) -> bool {
    line.strip_suffix('\\').is_some_and(|rest| !rest.ends_with(|it: char| !it.is_ascii()))
        && without_comment(line) == line
}

/// A name in the one spelling that stands for all that look the same, in any letter case.
pub fn folded(name: &str) -> String {
    composed(name).to_lowercase()
}

/// The first word, and the rest.
pub fn split_keyword(statement: &str) -> (&str, &str) {
    let (keyword, rest) = statement.split_once(is_blank).unwrap_or((statement, ""));
    (keyword, rest.trim_matches(is_blank))
}

/// Names may hold a `#`, so this is for a second try: it cuts at one that follows white space.
pub fn without_comment(text: &str) -> &str {
    let start = text.match_indices('#').map(|(at, _)| at).find(|&at| text[..at].ends_with(is_blank));
    text[..start.unwrap_or(text.len())].trim_end_matches(is_blank)
}

/// A number in any usual spelling. What C libraries print for an undefined one is NaN.
pub fn number(word: &str) -> Option<f64> {
    if let Ok(value) = fast_float2::parse(word) {
        return Some(value);
    }
    let plain = word.trim_end_matches([',', ';']).to_ascii_lowercase().replace('\u{2212}', "-");
    if plain.contains(".#") || plain.contains("nan") {
        return Some(f64::NAN);
    }
    fast_float2::parse(plain.trim_end_matches('f').replace(',', ".").replace('d', "e"))
        .ok()
        .or(fast_float2::parse(&plain).ok())
}

/// The numbers of a statement, up to a comment. `None` if it holds anything else.
pub fn numbers(text: &str) -> Option<Vec<f64>> {
    // In `1.#IND`, the sign starts no comment.
    let starts_comment =
        |&at: &usize| !(text[..at].ends_with("1.") && text[at + 1..].starts_with(['I', 'Q', 'S', 'J']));
    let text = &text[..text.match_indices('#').map(|(at, _)| at).find(starts_comment).unwrap_or(text.len())];
    let words: Vec<_> = text.split(is_blank).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [list] if list.matches(',').count() > 1 || (list.contains(',') && list.contains('.')) => {
            list.split(',').map(number).collect()
        }
        _ => words.into_iter().map(number).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_have_the_statements_of_the_whole_wherever_they_are_cut() {
        let text = "v 1 2 3\r\n# é\nv 4 \\ \n5 6\n\nf 1 \\\n\nf 2 3\n";
        let all = |text| statements(text).map(|(_, statement)| statement);
        for bytes in 0..=text.len() {
            assert!(pieces_of_whole_statements(text, bytes).into_iter().flat_map(all).eq(all(text)), "{bytes}");
        }
    }
}
