//! What the panel only reports.

use super::rows::Rows;
use super::text::shown;
use crate::document::Document;
use crate::render::{Probe, Quality};
use glam::Vec3;

pub fn probe(rows: &mut Rows, document: &Document, probe: Option<Probe>) {
    let triple = |value: Vec3| format!("{:.3}  {:.3}  {:.3}", value.x, value.y, value.z);
    let values = probe.map(|probe| {
        let position = probe.position.as_dvec3() + document.scene.origin;
        // Five digits of the model's size, however small or large that is.
        let digits = (4.0 - (document.file_bounds[1] - document.file_bounds[0]).max_element().log10().floor())
            .clamp(2.0, 12.0) as usize;
        [
            format!("{:.digits$}  {:.digits$}  {:.digits$}", position.x, position.y, position.z),
            triple(probe.normal),
            format!("{:.4}  {:.4}", probe.uv.x, probe.uv.y),
            format!("{:.2}", probe.mip_level),
            document.scene.materials.get(probe.material).map(|material| shown(&material.name)).unwrap_or_default(),
            triple(probe.color),
        ]
    });
    let values = values.unwrap_or_else(|| ["point at the model", "", "", "", "", ""].map(String::from));
    for (label, value) in
        ["Position", "Normal", "Coordinates", "Mip level", "Material", "Linear colour"].into_iter().zip(values)
    {
        rows.text(label, value);
    }
}

pub fn counts(rows: &mut Rows, counts: &[(&str, u64)]) {
    for &(name, count) in counts.iter().filter(|(name, count)| *count > 0 && *name != "lights") {
        rows.text(&(name[..1].to_uppercase() + &name[1..]), indicatif::HumanCount(count));
    }
}

pub fn pass_times(rows: &mut Rows, times: &[(&str, f64)]) {
    times.iter().for_each(|(pass, time)| rows.whole_text(pass, &format!("{time:.2} ms")));
}

pub fn warnings(document: Option<&Document>, quality: Option<&Quality>) -> Vec<String> {
    let of_the_file = document.into_iter().flat_map(|document| &document.report.warnings).map(ToString::to_string);
    of_the_file.chain(quality.into_iter().flat_map(|quality| quality.shortfalls.clone())).collect()
}
