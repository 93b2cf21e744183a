//! The files that the inputs stand for, each with a name of its own for its output.

use crate::export::safe_name;
use crate::scene_file::demos;
use crate::{Error, Result, import};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

pub struct Input {
    pub path: PathBuf,
    /// With no extension. An input found in a folder keeps the folders below that one.
    pub name: String,
}

/// Folders are searched to any depth. An input that is given twice counts once.
pub fn expand(arguments: &[PathBuf]) -> Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for argument in arguments {
        if !argument.is_dir() {
            inputs.push(Input {
                path: argument.clone(),
                name: demos::name_in(argument).map_or_else(|| stem(argument), safe_name),
            });
            continue;
        }
        let found = import::inputs_in(argument, usize::MAX);
        if found.is_empty() {
            return Err(Error::input(
                argument,
                "this folder has no OBJ, STL, PLY, glTF, FBX, 3MF, COLLADA, USD or scene file",
            ));
        }
        inputs.extend(found.into_iter().map(|path| {
            let below = path.strip_prefix(argument).ok().and_then(Path::parent).into_iter().flatten();
            Input {
                name: below.map(|folder| safe_name(&folder.to_string_lossy()) + "/").chain([stem(&path)]).collect(),
                path,
            }
        }));
    }
    let mut seen = HashSet::new();
    inputs.retain(|input| seen.insert(std::path::absolute(&input.path).unwrap_or_else(|_| input.path.clone())));
    tell_apart(&mut inputs);
    Ok(inputs)
}

fn stem(path: &Path) -> String {
    safe_name(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// Namesakes take their extension, or else their folder's name, or else a number. All of them change, so that
/// the order of the inputs does not matter. Case is ignored, as some file systems ignore it.
///
/// A format of the first release keeps the name that it had before its namesake's format was read.
fn tell_apart(inputs: &mut [Input]) {
    let with_extension = |input: &Input| {
        format!("{}-{}", input.name, safe_name(&input.path.extension().unwrap_or_default().to_string_lossy()))
    };
    let with_folder = |input: &Input| {
        format!(
            "{}-{}",
            input.name,
            safe_name(&import::folder_of(&input.path).file_name().unwrap_or_default().to_string_lossy())
        )
    };
    let (old, new): (Vec<_>, Vec<_>) = inputs.iter_mut().partition(|input| import::is_of_first_release(&input.path));
    let old_names: HashSet<_> = old.iter().map(|input| input.name.to_lowercase()).collect();
    for input in new.into_iter().filter(|input| old_names.contains(&input.name.to_lowercase())) {
        input.name = with_extension(input);
    }
    let mut groups: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, input) in inputs.iter().enumerate() {
        groups.entry(input.name.to_lowercase()).or_default().push(index);
    }
    for group in groups.values().filter(|group| group.len() > 1) {
        let rules: [&dyn Fn(&Input) -> String; 2] = [&with_extension, &with_folder];
        let spread = |rule: &dyn Fn(&Input) -> String| {
            group.iter().map(|&index| rule(&inputs[index]).to_lowercase()).collect::<HashSet<_>>().len()
        };
        let rule = if spread(rules[0]) >= spread(rules[1]) { rules[0] } else { rules[1] };
        group.iter().for_each(|&index| inputs[index].name = rule(&inputs[index]));
    }
    let mut counts = HashMap::new();
    let mut taken = HashSet::new();
    for input in inputs {
        let base = input.name.clone();
        while !taken.insert(input.name.to_lowercase()) {
            let count = counts.entry(base.to_lowercase()).and_modify(|count| *count += 1).or_insert(2);
            input.name = format!("{base}-{count}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(paths: &[&str]) -> Vec<String> {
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
