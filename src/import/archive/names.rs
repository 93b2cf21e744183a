//! The names of an archive's files. Old packers wrote them in their machine's code page, and did not say which.

use crate::import::checked::Checked;
use crate::import::text::CODE_PAGES;
use crate::limits;

/// Takes each name's bytes, and those read as DOS's code page 437. Gives its spellings, with the likeliest first.
pub fn decode(stored: &[(Vec<u8>, String)]) -> Vec<Vec<String>> {
    let old_names = stored.iter().map(|(bytes, _)| bytes).filter(|bytes| std::str::from_utf8(bytes).is_err());
    let (mut detector, mut is_latin) = (chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny), true);
    for bytes in old_names {
        detector.feed(bytes, false);
        detector.feed(b"\n", false);
        // Accents stand alone or in pairs.
        is_latin &= !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    }
    detector.feed(&[], true);
    let guess = (!is_latin).then(|| detector.guess(None, chardetng::Utf8Detection::Deny));

    let spellings = |(bytes, as_dos): &(Vec<u8>, String)| {
        if let Ok(name) = std::str::from_utf8(bytes) {
            return vec![name.to_owned()];
        }
        let read_as = |page: &'static encoding_rs::Encoding| {
            Some(page.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned())
        };
        let others = [encoding_rs::WINDOWS_1252, encoding_rs::IBM866].into_iter().chain(CODE_PAGES);
        guess.and_then(read_as).into_iter().chain([as_dos.clone()]).chain(others.filter_map(read_as)).collect()
    };
    stored.iter().map(spellings).collect()
}

/// What macOS adds beside each file.
pub fn is_litter(name: &str) -> bool {
    name.split(['/', '\\']).any(|part| part == "__MACOSX" || part == ".DS_Store" || part.starts_with("._"))
}

/// The spellings of each of a file's folders, and of its last part. `None` for a folder, or for litter.
pub fn parts(spellings: &[String]) -> Checked<Option<Vec<Vec<String>>>> {
    let name = &spellings[0];
    let split = |name: &String| -> Vec<String> {
        // On Windows a colon would start a path anew.
        name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).map(|part| part.replace(':', "_")).collect()
    };
    let mut parts: Vec<_> = split(name).into_iter().map(|part| vec![part]).collect();
    if parts.iter().any(|part| part[0] == "..") {
        return Err(format!("the path `{name}` leaves the archive, which no honest packer writes"));
    }
    if parts.len() > limits::ARCHIVE_FOLDER_DEPTH {
        return Err(limits::exceeded("levels of folders", parts.len(), limits::ARCHIVE_FOLDER_DEPTH));
    }
    let count = parts.len();
    for other in spellings[1..].iter().map(split).filter(|other| other.len() == count) {
        parts.iter_mut().zip(other).for_each(|(part, spelling)| part.push(spelling));
    }
    Ok((count > 0 && !name.ends_with(['/', '\\']) && !is_litter(name)).then_some(parts))
}
