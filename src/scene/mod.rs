//! A scene as plain data. It knows neither files nor Vulkan.
//!
//! A `Model` is a tree of nodes, an `Instance` puts one in a `Scene`, and posing that gives the `Object`s to draw.
//! Space is right-handed with y up, and colours are linear.

mod alpha;
pub mod atlas;
mod camera;
mod caps;
mod choices;
mod clip;
mod cut;
mod displace;
mod film;
mod hiding;
mod instance;
mod layers;
mod light;
mod map;
mod material;
mod model;
mod motion;
mod node;
mod object;
pub mod parts;
mod pointing;
mod pose;
mod projection;
mod section;
mod settings;
mod share;
pub mod sharpness;
mod sky;
mod sky_cube;
mod sky_sampler;
mod stage;
pub mod studio;
mod texture;
mod track;

pub use alpha::{Alpha, Channel};
pub use camera::{Camera, Side};
pub use choices::{Choices, Pick};
pub use clip::{Clip, Motion, Property};
pub use displace::displaced;
pub use film::{Film, Timing};
pub use hiding::Hiding;
pub use instance::{Instance, Materials, Spin};
pub use layers::{Field, Layer, Layers, SETTINGS, Setting};
pub use light::{Light, LightKind};
pub use map::{Filter, Map, Slot, Wrap};
pub use material::{Material, Reflection};
pub use model::{Joint, Lens, Model, Piece, Skin, Up};
pub use node::{Node, NodeState, Steps, Transform};
pub use object::Object;
pub use parts::{Part, PartFilter};
pub use pointing::{Hit, Sight};
pub use pose::{Extent, Pose};
pub use projection::{Projection, Proxy, Ray};
pub use section::{Depth, Section};
pub use settings::{Settings, Shading, ToneMap, View};
pub use share::Share;
pub use sky::Sky;
pub use sky_cube::SkyCube;
pub use sky_sampler::{Cells, SkySample};
pub use stage::{Environment, Scene, Sweep};
pub use texture::{Histogram, Texture, Tiles, linear_from_srgb, srgb_from_linear};
pub use track::{Interpolation, Track};
