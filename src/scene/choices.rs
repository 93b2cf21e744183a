//! Choosing a model's clip, camera, variant, lights and parts by name, as flags and scene files do.

use super::parts::Directory;
use super::{Instance, PartFilter, Scene};
use crate::names::{composed, no_such};
use std::cell::LazyCell;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    pub animation: Option<Pick>,
    pub camera: Option<Pick>,
    pub variant: Option<Pick>,
    pub lights: bool,
    pub parts: PartFilter,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pick {
    /// A name, or failing that a number.
    Text(String),
    /// From 0.
    Number(usize),
}

impl From<&str> for Pick {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// A choice that cannot be made.
#[derive(Debug)]
pub struct Refusal {
    /// As a scene file spells it.
    pub key: &'static str,
    pub cause: String,
}

/// A clip, a camera or a variant, by all that can pick it.
struct Candidate<'a> {
    name: &'a str,
    node_name: Option<&'a str>,
    number: usize,
}

fn clips(instance: &Instance) -> Vec<Candidate<'_>> {
    instance
        .model
        .clips
        .iter()
        .enumerate()
        .map(|(number, clip)| Candidate { name: &clip.name, node_name: None, number })
        .collect()
}

fn cameras(Instance { model, .. }: &Instance) -> Vec<Candidate<'_>> {
    let lenses = model.cameras.iter();
    lenses
        .map(|it| Candidate { name: &it.name, node_name: Some(&model.nodes[it.node].name), number: it.number })
        .collect()
}

fn variants(Instance { model, .. }: &Instance) -> Vec<Candidate<'_>> {
    model.variants.iter().enumerate().map(|(number, name)| Candidate { name, node_name: None, number }).collect()
}

impl Pick {
    fn among(&self, candidates: &[Candidate]) -> Option<usize> {
        let by_number = |number: usize| candidates.iter().position(|it| it.number == number);
        match self {
            Self::Number(number) => by_number(*number),
            Self::Text(text) => {
                let is_meant = |name: &str| composed(name) == composed(text);
                let by_name = candidates.iter().position(|it| is_meant(it.name));
                let by_node = candidates.iter().position(|it| it.node_name.is_some_and(is_meant));
                by_name.or(by_node).or_else(|| by_number(text.parse().ok()?))
            }
        }
    }

    /// For each instance, the one of its items that is meant. Some instance must have it.
    fn in_each(
        &self,
        instances: &[Instance],
        (key, what): (&'static str, &str),
        candidates: fn(&Instance) -> Vec<Candidate>,
    ) -> Result<Vec<Option<usize>>, Refusal> {
        let found: Vec<_> = instances.iter().map(|instance| self.among(&candidates(instance))).collect();
        if found.iter().any(Option::is_some) {
            return Ok(found);
        }
        let text = match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
        };
        Err(Refusal { key, cause: no_such(what, &text, instances.iter().flat_map(candidates).map(|it| it.name)) })
    }
}

impl Choices {
    /// Makes all but the choice of parts, which it only checks.
    pub fn make(&self, instances: &mut [Instance]) -> Result<(), Refusal> {
        if let Some(pick) = &self.animation {
            let clips = pick.in_each(instances, ("animation", "animation"), clips)?;
            instances.iter_mut().zip(clips).for_each(|(instance, clip)| instance.clip = clip.or(instance.clip));
        }
        if let Some(pick) = &self.camera {
            let cameras = pick.in_each(instances, ("use_camera", "camera"), cameras)?;
            instances.iter_mut().zip(cameras).for_each(|(instance, camera)| instance.camera = camera);
        }
        if let Some(pick) = &self.variant {
            let variants = pick.in_each(instances, ("variant", "variant"), variants)?;
            instances.iter_mut().zip(variants).for_each(|(it, variant)| it.variant = variant.or(it.variant));
        }
        instances.iter_mut().for_each(|instance| instance.uses_lights |= self.lights);
        check_names(instances, "hide", &self.parts.hide)?;
        check_names(instances, "only", &self.parts.only)
    }
}

fn check_names(instances: &[Instance], key: &'static str, names: &[String]) -> Result<(), Refusal> {
    let directories = LazyCell::new(|| Vec::from_iter(instances.iter().map(|it| Directory::new(&it.model.nodes))));
    for name in names {
        if directories.iter().all(|directory| directory.find(name).is_empty()) {
            let known = instances.iter().flat_map(|it| &it.model.nodes).map(|node| node.name.as_str());
            return Err(Refusal { key, cause: no_such("part", name, known) });
        }
    }
    Ok(())
}

impl Scene {
    /// For every model. Hidden parts add to those that are hidden already. Call `settle` once all is chosen.
    pub fn choose(&mut self, choices: &Choices) -> Result<(), Refusal> {
        choices.make(&mut self.instances)?;
        self.parts.hide.extend_from_slice(&choices.parts.hide);
        if !choices.parts.only.is_empty() {
            self.parts.only.clone_from(&choices.parts.only);
        }
        Ok(())
    }

    /// For each model that has one of this name. With no name, or if none has, all go back to their own pose.
    pub fn choose_clip(&mut self, name: Option<&str>) {
        let choices = Choices { animation: name.map(|name| Pick::Text(name.into())), ..Choices::default() };
        if name.is_none() || self.choose(&choices).is_err() {
            self.instances.iter_mut().for_each(|instance| instance.clip = None);
        }
    }

    /// For each model that has one of this name. The others go back to their own materials.
    pub fn choose_variant(&mut self, name: Option<&str>) {
        for instance in &mut self.instances {
            instance.variant = instance.model.variants.iter().position(|it| Some(it.as_str()) == name);
        }
        self.pose();
    }

    /// Unless something moves already.
    pub fn choose_first_clips(&mut self) {
        if !self.moves() {
            self.instances.iter_mut().for_each(|it| it.clip = (!it.model.clips.is_empty()).then_some(0));
        }
    }

    /// Lets what was chosen take effect. The ground goes under all that the clips do, so that it is the same at any time.
    pub fn settle(&mut self) {
        self.instances.iter_mut().for_each(|instance| instance.select(&self.parts));
        self.plane = None;
        self.pose();
        self.set_section(self.section);
        self.sweep = None;
        if self.has_clip() {
            self.hold_ground(&self.sample_times());
        }
    }
}
