//! A point instancer's table.

use super::prim::Prim;
use super::values::Samples;
use openusd::sdf::Value;
use std::collections::HashSet;

pub struct Instancer {
    pub prototypes: Vec<Prim>,
    /// Translations, rotations and scales.
    pub placings: [Samples; 3],
    /// Those that show: each one's place in the arrays, and its prototype's.
    pub instances: Vec<(usize, usize)>,
}

impl Instancer {
    pub fn of(prim: &Prim) -> Self {
        let prototypes: Vec<_> = prim.targets("prototypes").iter().map(|path| prim.other(path)).collect();
        let rotations = if prim.numbers("orientationsf").is_empty() { "orientations" } else { "orientationsf" };
        let mut hidden: HashSet<_> = prim.numbers("invisibleIds").into_iter().map(|id| id as i64).collect();
        match prim.metadata("", "inactiveIds") {
            Some(Value::Int64ListOp(inactive)) => hidden.extend(inactive.flatten()),
            Some(Value::Int64Vec(inactive)) => hidden.extend(inactive),
            _ => {}
        }
        let ids = prim.numbers("ids");
        let shows = |&(place, prototype): &(usize, usize)| {
            prototype < prototypes.len() && !hidden.contains(&ids.get(place).map_or(place as i64, |&id| id as i64))
        };
        let instances =
            prim.indices("protoIndices").into_iter().map(|it| it as usize).enumerate().filter(shows).collect();
        Self { placings: ["positions", rotations, "scales"].map(|name| prim.samples(name)), prototypes, instances }
    }
}
