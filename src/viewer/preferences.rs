//! What the viewer remembers from one run to the next.

use crate::export;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const MOST_RECENT: usize = 12;
const MOST_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tab {
    #[default]
    Parts,
    Look,
    Lights,
    Materials,
    Info,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// Before the display's scale factor.
    pub window_size: Option<[u32; 2]>,
    pub is_maximized: bool,
    pub hides_panel: bool,
    pub tab: Tab,
    /// The newest first.
    pub recent: Vec<String>,
    /// Whether each heading that has been clicked is open.
    pub headings: BTreeMap<String, bool>,
}

fn file() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("shadelight").join("viewer.toml"))
}

impl Preferences {
    /// A file that is missing or damaged gives the defaults.
    pub fn load() -> Self {
        let is_plain = |path: &PathBuf| path.metadata().is_ok_and(|it| it.is_file() && it.len() < MOST_BYTES);
        let text = file().filter(is_plain).and_then(|path| std::fs::read_to_string(path).ok());
        Self::parse(&text.unwrap_or_default())
    }

    fn parse(text: &str) -> Self {
        let mut parsed: Self = toml::from_str(text).unwrap_or_default();
        parsed.window_size.take_if(|size| size.iter().any(|side| !(200..=crate::limits::OUTPUT_SIDE).contains(side)));
        parsed.recent.truncate(MOST_RECENT);
        parsed
    }

    /// Keeps the files that other windows have opened meanwhile, and puts `opened` before them.
    pub fn save(&mut self, opened: Option<&Path>) {
        let opened = opened.and_then(|path| std::path::absolute(path).ok()?.into_os_string().into_string().ok());
        let mut seen = std::collections::HashSet::new();
        let all = opened.into_iter().chain(Self::load().recent).chain(std::mem::take(&mut self.recent));
        self.recent = all.filter(|path| seen.insert(path.clone())).take(MOST_RECENT).collect();
        let (Some(path), Ok(text)) = (file(), toml::to_string(self)) else { return };
        if let Err(error) = export::write_whole(&path, text.as_bytes()) {
            log::debug!("{error}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_damaged_is_passed_over() {
        for text in ["tab = 'lo", "tab = 7", "\0\0\0", "window_size = [0, 99999]", "window_size = [-1]", "later = 1"] {
            assert_eq!(Preferences::parse(text), Preferences::default(), "{text}");
        }
        assert_eq!(Preferences::parse("\u{feff}tab = 'look'\r\n").tab, Tab::Look);
    }
}
