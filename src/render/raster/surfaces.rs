//! Drawing meshes with their materials, for whichever pass needs it.

use crate::Result;
use crate::geometry::Topology;
use crate::gpu::{PipelineDescription, Rendering, Shader};
use crate::render::area::Area;
use crate::render::context::Context;
use crate::render::draw_list::{BackFaces, Batch};
use crate::render::meshes::{STREAMS, streams_without_tangents};
use crate::render::shared::*;
use crate::render::sieve::{self, Raster};
use crate::scene::{Alpha, Filter, Map, Material, Object, Proxy, Ray, Reflection, Shading};
use ash::vk::{CullModeFlags, PrimitiveTopology};
use glam::{Affine3A, Mat4, Vec3, Vec4};
use rayon::prelude::*;

/// Of the rectangle around them, for triangles that gain by carrying their uniforms.
const LEAST_PIXELS_TO_CARRY: usize = 24;
/// Of the instances that are sifted side by side, and so held in memory together.
const MOST_SIFTED_INDICES: usize = 3_000_000;

/// `frame` with the constants that an object's mesh and material need.
pub fn variant(context: &Context, frame: Variant, object: &Object) -> Variant {
    let (mesh, material) = (&object.mesh, &context.plan.scene.materials[object.material]);
    let on_device = &context.resources.materials.all[object.material];
    let [samplers_from_0, samplers_from_8, samplers_from_16] = on_device.samplers;
    let is_lit =
        mesh.topology == Topology::Triangles || (mesh.topology == Topology::Points && !mesh.normals.is_empty());
    let reflection = if is_lit { reflection(material) } else { REFLECTION_UNLIT };
    let is_classical =
        matches!(reflection, REFLECTION_PHONG | REFLECTION_BLINN_PHONG | REFLECTION_TOON | REFLECTION_GOOCH);
    // A vertex passes on two numbers for each light, which hold no ramp, contour or layer.
    let suits_gouraud = reflection < REFLECTION_GGX || (reflection == REFLECTION_GGX && on_device.layers == 0);
    // Elsewhere the centroid would only bend a pattern a little along each edge.
    let has_hard_borders = |map: &Map| {
        let is_nearest = match context.plan.scene.settings.filter {
            Some(filter) => filter == Filter::Nearest,
            None => map.filter == Filter::Nearest || map.magnifies_nearest,
        };
        is_nearest || map.texture.used.get().is_some()
    };
    let (projection, ray) = projector(object);
    let takes_shortcuts = context.plan.shot.takes_shortcuts;
    Variant {
        reflection,
        shading: match object.shading.unwrap_or(context.plan.scene.settings.shading) {
            _ if !is_lit => SHADING_FLAT,
            Shading::Flat if mesh.topology == Topology::Triangles => SHADING_FLAT,
            Shading::Phong if mesh.is_faceted && object.deformed.is_some() => SHADING_FLAT,
            Shading::Gouraud if mesh.topology == Topology::Triangles && suits_gouraud => SHADING_GOURAUD,
            _ => SHADING_PHONG,
        },
        topology: match mesh.topology {
            Topology::Triangles => TOPOLOGY_TRIANGLES,
            Topology::Lines => TOPOLOGY_LINES,
            Topology::Points => TOPOLOGY_POINTS,
        },
        alpha: match material.alpha {
            Alpha::Cutout(_) => ALPHA_CUTOUT,
            _ if material.is_solid() => ALPHA_OPAQUE,
            _ => ALPHA_BLEND,
        },
        maps: if mesh.topology == Topology::Lines { 0 } else { on_device.maps },
        moved_maps: if takes_shortcuts { on_device.moved_maps } else { on_device.maps },
        packed_maps: if takes_shortcuts { on_device.packed_maps } else { 0 },
        samplers_from_0,
        samplers_from_8,
        samplers_from_16,
        projection,
        ray,
        vertex_colors: !mesh.colors.is_empty(),
        second_uv: !mesh.second_uvs.is_empty() && material.maps.values().any(|map| map.uses_second_uv),
        highlight: is_classical && material.specular != Vec3::ZERO,
        emission: material.emission != Vec3::ZERO,
        mirror: material.reflectivity != Vec3::ZERO,
        layers: on_device.layers,
        // They follow the mesh's own coordinates, which a projection replaces.
        stored_tangents: !mesh.tangents.is_empty()
            && mesh.topology == Topology::Triangles
            && object.projection.is_none(),
        subsurface: material.subsurface > 0.0,
        pixel_samples: if matches!(material.alpha, Alpha::Cutout(_)) { frame.pixel_samples.max(1) } else { 1 },
        centroid_uv: frame.pixel_samples > 1 && material.maps.values().any(has_hard_borders),
        ..frame
    }
}

/// The constants for its proxy and its ray.
pub fn projector(object: &Object) -> (u32, u32) {
    let Some(projection) = object.projection else { return (PROJECTION_NONE, RAY_PROXY_NORMAL) };
    let proxy = match projection.proxy {
        Proxy::Planar => PROJECTION_PLANAR,
        Proxy::Cylindrical => PROJECTION_CYLINDRICAL,
        Proxy::Spherical => PROJECTION_SPHERICAL,
        Proxy::Box => PROJECTION_BOX,
    };
    let ray = match projection.ray {
        Ray::ProxyNormal => RAY_PROXY_NORMAL,
        Ray::Center => RAY_CENTER,
        Ray::SurfaceNormal => RAY_SURFACE_NORMAL,
    };
    (proxy, ray)
}

fn reflection(material: &Material) -> u32 {
    match material.reflection {
        Reflection::Lambert => REFLECTION_LAMBERT,
        Reflection::Phong => REFLECTION_PHONG,
        Reflection::BlinnPhong => REFLECTION_BLINN_PHONG,
        Reflection::Ggx => REFLECTION_GGX,
        Reflection::Toon => REFLECTION_TOON,
        Reflection::Gooch => REFLECTION_GOOCH,
        Reflection::Unlit => REFLECTION_UNLIT,
    }
}

pub fn pipeline<'a>(
    context: &'a Context,
    vertex: &'static Shader,
    fragment: &'static Shader,
    variant: Variant,
) -> PipelineDescription<'a> {
    let topology = if variant.topology == TOPOLOGY_POINTS {
        PrimitiveTopology::POINT_LIST
    } else {
        PrimitiveTopology::TRIANGLE_LIST
    };
    let mut description = PipelineDescription { topology, ..context.scene_pipeline(vertex, fragment, variant) };
    set_shaders(&mut description, vertex, fragment);
    description
}

pub fn set_shaders(description: &mut PipelineDescription, vertex: &'static Shader, fragment: &'static Shader) {
    description.streams = match vertex.name {
        name if name == MESH_VERT.name || name == CARRYING_MESH_VERT.name => &STREAMS,
        name if name == STORE_SURFACE_VERT.name => &STREAMS[..3],
        _ => streams_without_tangents(),
    };
    (description.vertex, description.fragment) = (vertex, Some(fragment));
}

pub fn draw_data(context: &Context, batch: &Batch) -> DrawData {
    let proxy_from_object =
        batch.object.projection.map_or(Affine3A::IDENTITY, |projection| projection.proxy_from_object);
    // Points grow until they about cover a surface that they sample at random.
    let spacing = 5.0 * batch.radius_in_pixels / (batch.object.mesh.positions.len() as f32).sqrt();
    let least = (context.plan.shot.picture_size().y as f32 / 360.0).max(2.0);
    DrawData {
        light_clip_from_world: Mat4::IDENTITY,
        proxy_from_object: transform_rows(proxy_from_object),
        side: 1.0,
        point_size: spacing.min(3.0 * least).max(least).min(context.plan.max_point_size),
        object_radius: batch.radius,
        stretch: batch.object.deformed.as_ref().map_or(1.0, |deformed| deformed.stretch),
    }
}

/// Issues the batch's draw with the pipeline that is bound, from its first `stream_count` vertex streams.
pub fn submit(
    rendering: &mut Rendering,
    context: &Context,
    batch: &Batch,
    data: &DrawData,
    stream_count: usize,
    clip_from_world: Mat4,
) -> Result<()> {
    let (layout, mesh) = (&context.tools.layouts.scene_pipeline, context.resources.meshes.get(&batch.object.mesh));
    rendering.bind_set(layout, 1, context.resources.materials.all[batch.object.material].set);
    rendering.push(layout, data);
    rendering.bind_vertices(
        &context.resources.meshes.vertex_buffers(batch.object, context.streams.instances.buffer())[..stream_count],
    );
    let (indices, range) = mesh.indices(&batch.indices, context.streams.sorted_indices.buffer());
    let (source, triangles) = (&*batch.object.mesh, batch.triangles());
    let is_dense_cloud = source.topology == Topology::Points
        && context.plan.scene.materials[batch.object.material].is_solid()
        && source.indices.len() > sieve::fewest_points(rendering.size);
    if !context.plan.cpu.sifts_triangles || (triangles.len() < sieve::FEWEST_TRIANGLES && !is_dense_cloud) {
        return rendering.draw_indexed(indices, range, batch.instances.clone());
    }
    let raster =
        Raster { clip_from_world, size: rendering.size, rows: rendering.rows.clone(), samples: rendering.samples };
    let (transforms, point_size) = (&context.plan.draws.instances, data.point_size);
    let sift = |&instance: &u32| {
        let [x, y, z] = transforms[instance as usize];
        let world_from_object = Mat4::from_cols(x, y, z, Vec4::W).transpose();
        match is_dense_cloud {
            true => sieve::sift_points(&raster, batch.object, world_from_object, point_size),
            false => {
                sieve::sift(&raster, batch.object, triangles, world_from_object, batch.back_faces, batch.is_mirrored)
                    .into_flattened()
            }
        }
    };
    let (name, instances) = (format!("{} in view", source.name), Vec::from_iter(batch.instances.clone()));
    for some in instances.chunks((MOST_SIFTED_INDICES / source.indices.len()).max(1)) {
        let kept: Vec<_> = some.par_iter().map(sift).collect();
        some.iter().zip(kept).try_for_each(|(&instance, kept)| rendering.draw_listed(&name, &kept, instance))?;
    }
    Ok(())
}

/// The smallest that holds all that the variant needs.
fn forward_shader(variant: &Variant) -> &'static Shader {
    let writes_mask = variant.alpha == ALPHA_CUTOUT && variant.pixel_samples > 1;
    match (variant.layers, writes_mask) {
        (0, true) => &FORWARD_CUTOUT_FRAG,
        (_, true) => &LAYERED_CUTOUT_FRAG,
        (0, false) => &FORWARD_FRAG,
        (layers, false) if layers & COMMON_LAYERS == layers => &COATED_FRAG,
        (layers, false) if layers & GLASS_LAYERS == layers => &GLASS_FRAG,
        (_, false) => &LAYERED_FRAG,
    }
}

/// The vertex and the fragment shader that light a batch.
fn lit_shaders(context: &Context, batch: &Batch, variant: &Variant) -> [&'static Shader; 2] {
    let fragment = forward_shader(variant);
    let is_plain = fragment.name == FORWARD_FRAG.name && variant.shading != SHADING_GOURAUD && !variant.subsurface;
    let can_carry = context.plan.cpu.may_carry_uniforms && is_plain;
    let count = batch.triangle_count();
    if can_carry && count > 0 && Area::of(context.plan, [batch]).pixel_count() >= LEAST_PIXELS_TO_CARRY * count {
        [&CARRYING_MESH_VERT, &CARRYING_FORWARD_FRAG]
    } else {
        [&MESH_VERT, fragment]
    }
}

/// The faces that each draw of a batch culls, and its `DrawData::side`.
fn sides(batch: &Batch, variant: &Variant) -> &'static [(CullModeFlags, f32)] {
    if variant.topology != TOPOLOGY_TRIANGLES {
        &[(CullModeFlags::NONE, 1.0)]
    } else if batch.back_faces == BackFaces::Culled {
        &[(CullModeFlags::BACK, 1.0)]
    } else if variant.shading == SHADING_GOURAUD {
        // A vertex cannot know which side is seen, so each is drawn in turn.
        &[(CullModeFlags::FRONT, -1.0), (CullModeFlags::BACK, 1.0)]
    } else {
        &[(CullModeFlags::NONE, 1.0)]
    }
}

/// Draws batches as the camera sees them. `adjust` has the last word on each pipeline.
pub fn draw(
    rendering: &mut Rendering,
    context: &Context,
    batches: &[Batch],
    frame: Variant,
    adjust: impl Fn(&mut PipelineDescription, &Variant),
) -> Result<()> {
    for batch in batches {
        let variant = variant(context, Variant { pixel_samples: rendering.samples, ..frame }, batch.object);
        let [vertex, fragment] = lit_shaders(context, batch, &variant);
        let mut description = pipeline(context, vertex, fragment, variant);
        adjust(&mut description, &variant);
        rendering.use_pipeline(&context.tools.pipelines, &description)?;
        for &(culled, side) in sides(batch, &variant) {
            rendering.set_culling(culled, batch.is_mirrored);
            submit(
                rendering,
                context,
                batch,
                &DrawData { side, ..draw_data(context, batch) },
                description.streams.len(),
                context.plan.viewpoint.clip_from_world(),
            )?;
        }
    }
    Ok(())
}
