//! A document's elements by their ids, and the numbers in their text.

use crate::import::text;
use crate::import::xml::Element;
use glam::{DAffine3, DMat4};
use std::collections::HashMap;

pub type Ref<'a> = &'a Element<'a>;

pub struct Document<'a> {
    pub root: Ref<'a>,
    /// By kind and id, since exporters give a mesh, its node and its material the same one.
    by_id: HashMap<(&'a str, &'a str), Ref<'a>>,
    /// Of the programs that wrote it, in lower case.
    pub tools: String,
}

impl<'a> Document<'a> {
    pub fn new(root: Ref<'a>) -> Self {
        let mut by_id = HashMap::new();
        for element in root.descendants() {
            if let Some(id) = element.get("id") {
                by_id.entry((element.name.as_str(), id)).or_insert(element);
            }
        }
        let tools =
            root.at("asset").into_iter().flat_map(Element::descendants).filter(|it| it.name == "authoring_tool");
        Self { root, by_id, tools: tools.map(|tool| tool.text().to_lowercase()).collect() }
    }

    /// From `#id`, or a bare id.
    pub fn find(&self, kind: &str, url: &str) -> Option<Ref<'a>> {
        let id = url.trim().trim_start_matches('#');
        let by_id: &HashMap<(&str, &str), Ref<'a>> = &self.by_id;
        let unescaped = || by_id.get(&(kind, &percent_encoding::percent_decode_str(id).decode_utf8_lossy())).copied();
        by_id.get(&(kind, id)).copied().or_else(unescaped)
    }

    /// What an element's attribute points to.
    pub fn follow(&self, element: &Element, attribute: &str, kind: &str) -> Option<Ref<'a>> {
        self.find(kind, element.get(attribute)?)
    }
}

/// By which an element is told from all others.
pub fn address(element: &Element) -> usize {
    std::ptr::from_ref(element).addr()
}

pub fn name<'a>(element: &'a Element) -> Option<&'a str> {
    element.get("name").filter(|name| !name.is_empty()).or(element.get("id"))
}

/// A word that is no number is NaN, so that the others keep their places.
pub fn numbers(element: &Element) -> Vec<f64> {
    element.text().split_ascii_whitespace().map(|word| text::number(word).unwrap_or(f64::NAN)).collect()
}

pub fn number(element: Option<&Element>) -> Option<f64> {
    text::number(element?.text().split_ascii_whitespace().next()?).filter(|it| it.is_finite())
}

/// What is not an index is out of every range.
pub fn indices(element: &Element) -> impl Iterator<Item = u32> {
    element.text().split_ascii_whitespace().map(|word| word.parse().unwrap_or(u32::MAX))
}

/// It is written row by row.
pub fn matrix(numbers: &[f64]) -> Option<DAffine3> {
    Some(DAffine3::from_mat4(DMat4::from_cols_array(numbers.first_chunk()?).transpose())).filter(DAffine3::is_finite)
}
