//! The build: plates, items and components, as nodes.

use super::meshes::{self, Source};
use super::package::Package;
use super::part::Placement;
use super::slicer::{ObjectSettings, Project, Role, Settings};
use super::surfaces::{Surface, Surfaces};
use crate::import::checked::{Checked, Notes};
use crate::import::looks::Draft;
use crate::import::polygons::Patch;
use crate::limits;
use crate::names::name_or;
use crate::scene::{Model, Transform};
use std::collections::HashMap;
use std::ops::Range;

/// A part's number, and an object's id in it.
type ObjectKey = (usize, u32);

struct Assembler<'a, 'b, 'c> {
    package: &'a Package<'a>,
    project: &'a Project,
    notes: &'b mut Notes<'c>,
    /// Its pieces' materials are numbers among the surfaces.
    model: Model,
    surfaces: Surfaces<'a>,
    patches: HashMap<(ObjectKey, Range<usize>), Vec<Patch>>,
    /// The objects around the one that is being placed.
    ancestors: Vec<ObjectKey>,
    /// Counts those that come to nothing too.
    placements: usize,
}

/// Returns the model with the drafts of its materials.
pub fn assemble(package: &Package, project: &Project, notes: &mut Notes) -> Checked<(Model, Vec<Draft<'static>>)> {
    let mut assembler = Assembler {
        package,
        project,
        notes,
        model: Model::default(),
        surfaces: Surfaces::default(),
        patches: HashMap::new(),
        ancestors: Vec::new(),
        placements: 0,
    };
    assembler.place_build()?;
    let Assembler { mut model, surfaces, .. } = assembler;
    let (mut drafts, mut places) = (Vec::new(), HashMap::new());
    for piece in &mut model.pieces {
        piece.material = *places.entry(piece.material).or_insert_with(|| {
            drafts.push(surfaces.all[piece.material].draft(package, &project.filaments, notes));
            drafts.len() - 1
        });
    }
    Ok((model, drafts))
}

impl<'a> Assembler<'a, '_, '_> {
    fn place_build(&mut self) -> Checked<()> {
        let build = &self.package.root().build;
        if build.is_empty() {
            return self.place_loose_objects();
        }
        let is_any_printed = build.iter().any(|item| item.is_printed);
        let (mut counts, mut plates) = (HashMap::new(), std::collections::BTreeMap::<_, Vec<_>>::new());
        for item in build {
            let count = counts.entry(item.object).and_modify(|count| *count += 1).or_insert(0);
            let plate = self.project.plate_of.get(&(item.object, *count)).filter(|_| self.project.plates.len() > 1);
            match item.is_printed || !is_any_printed {
                true => plates.entry(plate).or_default().push(item),
                false => self.notes.repaired("objects that are marked not to be printed are left out", ""),
            }
        }
        for (plate, items) in plates {
            let names = &self.project.plates;
            let parent =
                plate.map(|&it| self.model.add_node(names[it].clone(), None, Transform::IDENTITY)).transpose()?;
            items.into_iter().try_for_each(|item| self.place(item, 0, parent, None, 0))?;
        }
        Ok(())
    }

    fn place_loose_objects(&mut self) -> Checked<()> {
        let root = self.package.root();
        let held: std::collections::HashSet<_> =
            root.placements().filter(|it| it.part.is_none()).map(|it| it.object).collect();
        let mut loose: Vec<_> = root.objects.keys().copied().filter(|id| !held.contains(id)).collect();
        loose.sort_unstable();
        for object in loose {
            self.notes.warn("nothing is on the build plate", "each object is drawn where it lies");
            self.place(
                &Placement { object, part: None, transform: Default::default(), is_printed: true },
                0,
                None,
                None,
                0,
            )?;
        }
        Ok(())
    }

    /// `as_part` is what the slicer says of it within its parent, whose filament is `filament`.
    fn place(
        &mut self,
        placement: &Placement,
        from_part: usize,
        parent: Option<usize>,
        as_part: Option<&Settings>,
        filament: u32,
    ) -> Checked<()> {
        self.placements += 1;
        if self.placements > limits::OBJECTS {
            return Err(limits::exceeded("parts or more", self.placements, limits::OBJECTS));
        }
        if !self.is_printed(as_part) {
            return Ok(());
        }
        let Some(source) = self.source(placement, from_part) else {
            self.notes.warn("an object that is named is not there", format_args!("number {}", placement.object));
            return Ok(());
        };
        let key = (source.part, placement.object);
        if self.ancestors.contains(&key) {
            return Err(format!("its components form a cycle: object {} holds itself", placement.object));
        }
        if self.ancestors.len() == limits::REFERENCE_DEPTH {
            return Err(limits::exceeded("levels of components", self.ancestors.len() + 1, limits::REFERENCE_DEPTH));
        }
        let settings =
            self.project.objects.get(&placement.object).filter(|_| source.part == 0 || self.ancestors.is_empty());
        let layers = [as_part, settings.map(|it| &it.own)];
        let filament = layers.iter().flatten().map(|it| it.filament).find(|&it| it > 0).unwrap_or(filament);
        let name = layers.iter().flatten().find_map(|it| it.name.as_deref()).or(source.object.name.as_deref());
        let name = name_or(name, "object", placement.object as usize);
        let node = self.model.add_node(name, parent, Transform::Matrix(placement.transform))?;
        self.add_triangles(source, settings, node, filament)?;

        self.ancestors.push(key);
        let mut counts = HashMap::new();
        for component in &source.object.components {
            let count = counts.entry(component.object).and_modify(|count| *count += 1).or_insert(0);
            let namesakes = settings.and_then(|it| it.parts.get(&component.object));
            let as_part = namesakes.and_then(|all| all.get(*count).or(all.last()));
            self.place(component, source.part, Some(node), as_part, filament)?;
        }
        self.ancestors.pop();
        Ok(())
    }

    fn source(&self, placement: &Placement, from_part: usize) -> Option<Source<'a>> {
        let part = self.package.part_of(placement, from_part)?;
        let holder = &self.package.parts[part];
        Some(Source { part, object: holder.objects.get(&placement.object)?, properties: &holder.properties })
    }

    fn is_printed(&mut self, settings: Option<&Settings>) -> bool {
        if let Some(Settings { role: Role::Negative, name, .. }) = settings {
            let detail =
                format_args!("`{}`; export the object as a mesh to see it cut", name.as_deref().unwrap_or_default());
            self.notes.warn("the hole of a negative part is not cut", detail);
        }
        settings.is_none_or(|it| it.role == Role::Printed)
    }

    fn add_triangles(
        &mut self,
        source: Source<'a>,
        settings: Option<&ObjectSettings>,
        node: usize,
        filament: u32,
    ) -> Checked<()> {
        let (count, volumes) = (source.object.triangles.len(), settings.map_or(&[][..], |it| &it.volumes));
        if volumes.is_empty() {
            // An object that is its own one part.
            let own = settings.and_then(|it| it.parts.get(&source.object.id)?.first()).map_or(0, |it| it.filament);
            return self.add_pieces(source, 0..count, node, if own > 0 { own } else { filament });
        }
        let mut covered = 0;
        for (number, (range, volume)) in volumes.iter().enumerate() {
            let range = range.start.min(count)..range.end.min(count);
            covered += range.len();
            if covered > count {
                return Err(format!("the slicer's volumes of object {} overlap", source.object.id));
            }
            if self.is_printed(Some(volume)) {
                let name = name_or(volume.name.as_deref(), "volume", number + 1);
                let node =
                    if volumes.len() > 1 { self.model.add_node(name, Some(node), Transform::IDENTITY)? } else { node };
                self.add_pieces(source, range, node, if volume.filament > 0 { volume.filament } else { filament })?;
            }
        }
        Ok(())
    }

    fn add_pieces(&mut self, source: Source<'a>, range: Range<usize>, node: usize, filament: u32) -> Checked<()> {
        if range.is_empty() {
            return Ok(());
        }
        let key = ((source.part, source.object.id), range.clone());
        if !self.patches.contains_key(&key) {
            self.patches.insert(key.clone(), meshes::patches(source, range, &mut self.surfaces, self.notes)?);
        }
        for patch in &self.patches[&key] {
            let surface = match self.surfaces.all[patch.slot] {
                Surface::Filament(0) => self.surfaces.number(Surface::Filament(filament.max(1))) as usize,
                _ => patch.slot,
            };
            self.model.pieces.push(patch.on(node, surface));
        }
        Ok(())
    }
}
