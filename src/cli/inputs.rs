//! The files that the inputs stand for, each with a name of its own for its output.

use crate::export::safe_name;
use crate::names::map_text;
use crate::scene_file::demos;
use crate::{Error, Result, import};
use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

pub struct Input {
    pub path: PathBuf,
    /// With no extension. An input found in a folder keeps the folders below that one.
    pub name: OsString,
}

impl Input {
    fn name_with(&self, mark: impl AsRef<OsStr>) -> OsString {
        [self.name.clone(), safe_name(mark)].join("-".as_ref())
    }
}

/// Case is ignored, as some file systems ignore it.
fn folded(name: &OsStr) -> Vec<u8> {
    map_text(name, str::to_lowercase)
}

/// Folders are searched to any depth. An input that is given twice counts once.
pub fn expand(arguments: &[PathBuf]) -> Result<Vec<Input>> {
    expand_with_list(arguments, &[])
}

/// In a list, a folder with no model is one bad input and stops no other.
pub fn expand_with_list(arguments: &[PathBuf], list: &[PathBuf]) -> Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for argument in arguments {
        let cause = "this folder has no OBJ, STL, PLY, glTF, FBX, 3MF, COLLADA, USD or scene file";
        inputs.extend(found_by(argument).ok_or_else(|| Error::input(argument, cause))?);
    }
    let mut seen = HashSet::new();
    let mut is_new = |input: &Input| seen.insert(absolute(&input.path));
    inputs.retain(&mut is_new);
    let listed = list.iter().flat_map(|path| found_by(path).unwrap_or_else(|| vec![alone(path)]));
    let mut listed: Vec<_> = listed.filter(is_new).collect();
    name_by_folders(&mut listed);
    inputs.extend(listed);
    tell_apart(&mut inputs);
    Ok(inputs)
}

fn found_by(argument: &Path) -> Option<Vec<Input>> {
    if !argument.is_dir() {
        return Some(vec![alone(argument)]);
    }
    let found = import::inputs_in(argument, usize::MAX).into_iter();
    let inputs: Vec<_> = found.map(|path| Input { name: name_below(argument, &path), path }).collect();
    (!inputs.is_empty()).then_some(inputs)
}

fn alone(path: &Path) -> Input {
    Input { path: path.into(), name: demos::name_in(path).map_or_else(|| stem(path), safe_name) }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}

fn name_below(top: &Path, path: &Path) -> OsString {
    let below = path.strip_prefix(top).ok().and_then(Path::parent).into_iter().flatten();
    below.map(safe_name).chain([stem(path)]).collect::<Vec<_>>().join("/".as_ref())
}

/// Collections often have `ID/models/model.obj`. Those would be told apart only by numbers, which depend on their
/// order. So they are named as they would be if the folder that holds them all were given.
fn name_by_folders(inputs: &mut [Input]) {
    for group in namesakes(inputs) {
        let paths: Vec<_> = group.iter().map(|&index| absolute(&inputs[index].path)).collect();
        let marks: HashSet<_> =
            paths.iter().map(|path| (path.extension(), import::folder_of(path).file_name())).collect();
        let top = paths[0].ancestors().find(|top| paths.iter().all(|path| path.starts_with(top)));
        if let Some(top) = top.filter(|_| marks.len() < paths.len()) {
            group.iter().zip(&paths).for_each(|(&index, path)| inputs[index].name = name_below(top, path));
        }
    }
}

/// The places of the inputs that share a name, for each such name.
fn namesakes(inputs: &[Input]) -> Vec<Vec<usize>> {
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, input) in inputs.iter().enumerate() {
        groups.entry(folded(&input.name)).or_default().push(index);
    }
    groups.into_values().filter(|group| group.len() > 1).collect()
}

fn stem(path: &Path) -> OsString {
    safe_name(path.file_stem().unwrap_or_default())
}

/// Namesakes take their extension, or else their folder's name, or else a number. All of them change, so that
/// the order of the inputs does not matter.
///
/// A format of the first release keeps the name that it had before its namesake's format was read.
fn tell_apart(inputs: &mut [Input]) {
    let with_extension = |input: &Input| input.name_with(input.path.extension().unwrap_or_default());
    let with_folder = |input: &Input| input.name_with(import::folder_of(&input.path).file_name().unwrap_or_default());
    let (old, new): (Vec<_>, Vec<_>) = inputs.iter_mut().partition(|input| import::is_of_first_release(&input.path));
    let old_names: HashSet<_> = old.iter().map(|input| folded(&input.name)).collect();
    for input in new.into_iter().filter(|input| old_names.contains(&folded(&input.name))) {
        input.name = with_extension(input);
    }
    for group in namesakes(inputs) {
        let by_extension: Vec<_> = group.iter().map(|&index| with_extension(&inputs[index])).collect();
        let by_folder: Vec<_> = group.iter().map(|&index| with_folder(&inputs[index])).collect();
        let distinct = |names: &[OsString]| names.iter().map(|name| folded(name)).collect::<HashSet<_>>().len();
        let names = if distinct(&by_extension) >= distinct(&by_folder) { by_extension } else { by_folder };
        for (index, name) in group.into_iter().zip(names) {
            inputs[index].name = name;
        }
    }
    let mut counts = HashMap::new();
    let mut taken = HashSet::new();
    for input in inputs {
        let base = input.name.clone();
        while taken.contains(&folded(&input.name)) {
            let count = counts.entry(folded(&base)).and_modify(|count| *count += 1).or_insert(2);
            input.name = [base.clone(), count.to_string().into()].join("-".as_ref());
        }
        taken.insert(folded(&input.name));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(paths: &[&str]) -> Vec<OsString> {
        expand(&paths.iter().map(PathBuf::from).collect::<Vec<_>>())
            .unwrap()
            .into_iter()
            .map(|input| input.name)
            .collect()
    }

    #[test]
    fn namesakes_get_names_of_their_own() {
        assert_eq!(names(&["a/cube.obj", "a/Cube.stl", "demo:gold"]), ["cube-obj", "Cube-stl", "gold"]);
        assert_eq!(names(&["a/cube.obj", "b/cube.obj", "a/cube.obj"]), ["cube-a", "cube-b"]);
        assert_eq!(names(&["cube.fbx", "cube.obj", "a.dae", "a.zip"]), ["cube-fbx", "cube", "a-dae", "a-zip"]);
        assert_eq!(names(&["x/a/m.obj", "y/a/m.obj", "m-obj.ply"]), ["m-obj", "m-obj-2", "m-obj-3"]);
    }

    #[test]
    fn a_name_cannot_act_on_a_terminal_or_leave_its_folder() {
        assert_eq!(names(&["red\x1b[31m\n.obj", "...obj", "demo:../up"]), ["red_[31m_", "___", ".._up"]);
    }
}
