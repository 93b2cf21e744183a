//! OpenEXR, through the exr crate itself: the image crate takes only channels named R, G and B.

use super::faults::{Decoded, check_size, damaged, unread};
use crate::scene::Texture;
use exr::prelude::{AnyChannels, FlatSamples, IntegerBounds, Layer, MetaData, ReadChannels, ReadLayers, Vec2};
use image::{DynamicImage, Rgb32FImage, Rgba32FImage};

type Part = Layer<AnyChannels<FlatSamples>>;

/// The channels that make one picture.
struct Choice<'a> {
    part: &'a Part,
    color: [&'a FlatSamples; 3],
    alpha: Option<&'a FlatSamples>,
    /// Less is likelier to be the picture that was meant.
    rank: (u8, bool),
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let describe =
        |error| if matches!(error, exr::error::Error::NotSupported(_)) { unread(error) } else { damaged(error) };
    let sides = |size: Vec2<usize>| (size.0.try_into().unwrap_or(u32::MAX), size.1.try_into().unwrap_or(u32::MAX));
    let mut total = 0u64;
    for header in MetaData::read_from_buffered(bytes, false).map_err(describe)?.headers {
        let shown = header.shared_attributes.display_window.size;
        check_size(sides(shown), (shown.area() as u64).saturating_mul(16), bytes)?;
        total = total
            .saturating_add((header.layer_size.area() as u64).saturating_mul(header.channels.bytes_per_pixel as u64));
        check_size(sides(header.layer_size), total, bytes)?;
    }
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().all_layers();
    let file = reader.all_attributes().from_buffered(std::io::Cursor::new(bytes)).map_err(describe)?;
    let choice = file.layer_data.iter().flat_map(choices).min_by_key(|choice| choice.rank);
    let mut texture = Texture::new("", assemble(&choice.ok_or("it has no channels")?, file.attributes.display_window));
    texture.is_premultiplied = true;
    Ok(texture)
}

/// A channel is named LAYER.R, or just R. Colour is preferred to grey, and the main layer to the others.
fn choices(part: &Part) -> impl Iterator<Item = Choice<'_>> {
    const MOST_CHANNELS: usize = 1024;
    let channels = part.channel_data.list.iter().take(MOST_CHANNELS);
    let named: Vec<_> = channels.map(|it| (it.name.to_string().to_lowercase(), &it.sample_data)).collect();
    let part_name = part.attributes.layer_name.as_ref().map(|name| name.to_string().to_lowercase()).unwrap_or_default();
    (0..named.len()).map(move |index| {
        let (name, samples) = &named[index];
        let (layer, own) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        let beside = |own: &str| named.iter().find(|(other, _)| other.strip_prefix(layer) == Some(own)).map(|it| it.1);
        let (color, kind) = match (beside("r"), beside("g"), beside("b")) {
            (Some(r), Some(g), Some(b)) => ([r, g, b], 0),
            _ => ([*samples; 3], if own == "y" { 1 } else { 2 + u8::from(own == "a") }),
        };
        let layer_name = format!("{part_name}{layer}");
        let is_main = layer_name.is_empty() || ["combined", "beauty", "rgb"].iter().any(|it| layer_name.contains(it));
        Choice { part, color, alpha: beside("a").filter(|_| kind < 3), rank: (kind, !is_main) }
    })
}

/// The data may cover more or less than the window that is shown.
fn assemble(choice: &Choice, window: IntegerBounds) -> DynamicImage {
    let (size, corner) = (choice.part.size, choice.part.attributes.layer_position);
    let value = |samples: &FlatSamples, x: u32, y: u32| {
        let place =
            |at: u32, shown: i32, first: i32| usize::try_from(i64::from(at) + i64::from(shown) - i64::from(first));
        match (place(x, window.position.0, corner.0), place(y, window.position.1, corner.1)) {
            (Ok(x), Ok(y)) if x < size.0 && y < size.1 => samples.value_by_flat_index(y * size.0 + x).to_f32(),
            _ => 0.0,
        }
    };
    let (width, height, [r, g, b]) = (window.size.0 as u32, window.size.1 as u32, choice.color);
    match choice.alpha {
        Some(a) => Rgba32FImage::from_fn(width, height, |x, y| [r, g, b, a].map(|it| value(it, x, y)).into()).into(),
        None => Rgb32FImage::from_fn(width, height, |x, y| [r, g, b].map(|it| value(it, x, y)).into()).into(),
    }
}
