//! Arrays, as their accessors read them.

use super::document::{Document, Ref, address, numbers};
use crate::import::xml::Element;
use std::collections::HashMap;
use std::rc::Rc;

/// Rows of numbers.
pub struct Source {
    numbers: Vec<f64>,
    offset: usize,
    stride: usize,
    /// The places in a row that count. A parameter with no name is skipped.
    columns: Vec<usize>,
    pub count: usize,
}

/// Those of one mesh, whose primitives share them.
#[derive(Default)]
pub struct Sources(HashMap<usize, Rc<Source>>);

impl Sources {
    /// What an `input` names. It is looked for beside it first, since ids are not always unique.
    pub fn of<'a>(&mut self, input: &Element, holder: Ref<'a>, document: &Document<'a>) -> Option<Rc<Source>> {
        let source = element_of(input, holder, document)?;
        Some(self.0.entry(address(source)).or_insert_with(|| Source::read(source, document).into()).clone())
    }
}

pub fn element_of<'a>(input: &Element, holder: Ref<'a>, document: &Document<'a>) -> Option<Ref<'a>> {
    const MOST_SEARCHED: usize = 64;
    let id = input.get("source")?.trim_start_matches('#');
    let beside = holder.children.iter().take(MOST_SEARCHED).find(|it| it.name == "source" && it.get("id") == Some(id));
    beside.or_else(|| document.find("source", id))
}

impl Source {
    pub fn read(source: &Element, document: &Document) -> Self {
        let accessor = source.at("technique_common/accessor");
        let named = || document.follow(accessor?, "source", "float_array");
        let array = source.at("float_array").or(source.at("int_array")).or_else(named);
        let numbers = array.map(numbers).unwrap_or_default();
        let stated = |attribute| accessor.and_then(|accessor| accessor.parsed::<usize>(attribute));
        let parameters: Vec<_> = accessor.into_iter().flat_map(|accessor| accessor.all("param")).collect();
        let fallback = if parameters.is_empty() { 3 } else { parameters.len() };
        let (offset, stride) = (stated("offset").unwrap_or(0), stated("stride").unwrap_or(fallback).max(1));
        let mut columns: Vec<_> = (0..parameters.len()).filter(|&at| parameters[at].get("name").is_some()).collect();
        if columns.len() < 2 {
            columns = (0..stride.min(16)).collect();
        }
        // The stated count is often wrong, and the array is not.
        let count = numbers.len().saturating_sub(offset).div_ceil(stride);
        Self { numbers, offset, stride, columns, count }
    }

    /// `default` fills in what a row lacks.
    pub fn row<const N: usize>(&self, row: usize, default: f64) -> [f64; N] {
        let start = self.offset + row * self.stride;
        let number = |column: usize| self.numbers.get(start + self.columns.get(column)?).copied();
        std::array::from_fn(|column| number(column).unwrap_or(default))
    }
}
