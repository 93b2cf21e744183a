//! What a scene holds, and choosing among it: parts, clips, variants and a section.

use super::checks::{within, wrong};
use super::scene::Scene;
use crate::Result;
use crate::document::Arrangement;
use crate::scene::{self, Choices, Depth, Hiding, PartFilter, PartNumbers, Pick, Section, Settings};

/// A node of a model; in OBJ an object or a group, and in STL a solid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its own, or one such as `node 3`. Others may have it too.
    pub name: String,
    /// A place in the same list.
    pub parent: Option<usize>,
    /// What a mask holds where the part shows. A part with no mesh of its own has none. No choice changes it.
    pub number: Option<u32>,
    /// False if it is hidden, by a call or by its file.
    pub visible: bool,
}

/// One of a model's clips.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// No other clip of the model has it.
    pub name: String,
    /// How long it is.
    pub seconds: f32,
}

impl Scene {
    /// All of them, each after its parent.
    pub fn parts(&self) -> Vec<Part> {
        let (numbers, mut parts) = (PartNumbers::of(&self.document.scene), Vec::new());
        for (instance, placed) in self.document.scene.instances.iter().enumerate() {
            let first = parts.len();
            parts.extend(placed.model.nodes.iter().enumerate().map(|(node, it)| Part {
                name: it.name.clone(),
                parent: it.parent.map(|parent| first + parent),
                number: numbers.get(scene::Part { instance, node }),
                visible: placed.selection().shows(node) && placed.pose.is_visible[node],
            }));
        }
        parts
    }

    /// Also hides the parts of these names, with all below them. `*` stands for anything, and `bolt#2` is the second
    /// part called `bolt`. A name that no part has is an error.
    pub fn hide(&mut self, names: &[&str]) -> Result<()> {
        self.choose(Choices { parts: PartFilter { hide: owned(names), only: Vec::new() }, ..Choices::default() })
    }

    /// Leaves out all but these parts, named as for [`hide`](Self::hide). It replaces the last such choice.
    pub fn show_only(&mut self, names: &[&str]) -> Result<()> {
        if names.is_empty() {
            return Err(wrong("`show_only` needs a name; `show_all` shows every part"));
        }
        self.choose(Choices { parts: PartFilter { hide: Vec::new(), only: owned(names) }, ..Choices::default() })
    }

    /// Undoes [`hide`](Self::hide) and [`show_only`](Self::show_only), and a scene file's keys for them.
    pub fn show_all(&mut self) {
        self.document.scene.change_parts(Hiding::ShowAll);
    }

    /// The clips of its models.
    pub fn animations(&self) -> Vec<Animation> {
        let clips = self.document.scene.models().into_iter().flat_map(|model| &model.clips);
        clips.map(|clip| Animation { name: clip.name.clone(), seconds: clip.seconds }).collect()
    }

    /// Chooses a clip by its name or its index. `None` is the file's own pose.
    pub fn set_animation(&mut self, name: Option<&str>) -> Result<()> {
        if name.is_none() {
            self.document.scene.choose_clip(None);
            self.document.scene.settle();
        }
        self.choose(Choices { animation: name.map(Pick::from), ..Choices::default() })
    }

    /// Poses the scene at a moment of its clip, which repeats. If nothing moves yet, it takes the first clip.
    pub fn set_time(&mut self, seconds: f32) -> Result<()> {
        within("the time", [seconds], Settings::TIME)?;
        if self.document.scene.moves() {
            self.document.scene.set_time(seconds);
            return Ok(());
        }
        self.document.arrange(&Arrangement { seconds: Some(seconds), ..Arrangement::default() })
    }

    /// The names of a glTF file's sets of materials.
    pub fn variants(&self) -> Vec<String> {
        self.document.scene.models().into_iter().flat_map(|model| model.variants.clone()).collect()
    }

    /// Chooses one by its name or its index. `None` is the file's own materials.
    pub fn set_variant(&mut self, name: Option<&str>) -> Result<()> {
        if name.is_none() {
            self.document.scene.choose_variant(None);
        }
        self.choose(Choices { variant: name.map(Pick::from), ..Choices::default() })
    }

    /// Cuts away all beyond a plane, and caps closed meshes. `x=0.5` takes all where x is greater, and `-y=40%` the
    /// lowest 40% of the height. `None` makes the scene whole again.
    pub fn set_section(&mut self, section: Option<&str>) -> Result<()> {
        self.cut(section.map(str::parse).transpose().map_err(wrong)?);
        Ok(())
    }

    pub(crate) fn cut(&mut self, mut section: Option<Section>) {
        let scene = &mut self.document.scene;
        if let Some(Section { axis, depth: Depth::Coordinate(place), .. }) = &mut section {
            *place = (self.world_from_scene.undo_precisely(glam::DVec3::splat(*place)) + scene.origin)[*axis];
        }
        scene.set_section(section);
    }

    pub(super) fn choose(&mut self, choices: Choices) -> Result<()> {
        self.document.arrange(&Arrangement { choices, ..Arrangement::default() })
    }
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}
