//! Tests of the built program, as its users run it. Every picture is drawn on lavapipe under the validation layer.

mod batches;
mod capture;
mod caustics;
mod commands;
mod devices;
mod films;
mod glass;
mod gltf_file;
mod large_textures;
mod layers;
mod lighting;
mod limits;
mod mip_chains;
mod models;
mod physical;
mod rays;
mod released;
mod scans;
mod shadows;
mod sky;
mod support;
mod textures;
mod tracing;
mod viewer;
mod window;
