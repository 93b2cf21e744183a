//! An octopus with a skin, a morph target and two clips.

mod body;
mod motion;

use crate::geometry::Mesh;
use crate::scene::{Joint, Material, Model, Node, Piece, Reflection, Skin};
use glam::{DAffine3, DVec3, Vec3};
use motion::{ARMS, BODY, EYES, JOINTS, MANTLE, joint_node};

pub fn model(segments: Option<u32>) -> Model {
    let steps = segments.unwrap_or(64).max(8);
    let mut nodes = vec![
        Node::new("body", None),
        Node::new("mantle", Some(BODY)),
        Node::new("left eye", Some(BODY)),
        Node::new("right eye", Some(BODY)),
    ];
    let piece = |mesh: Mesh, name: &str, material, node| Piece {
        node,
        ..Piece::new(Mesh { name: name.into(), ..mesh }.finish(), material, DAffine3::IDENTITY)
    };
    let mut pieces = vec![piece(body::mantle(steps), "mantle", 0, MANTLE)];
    let eye = piece(body::eye(steps), "eye", 1, 0);
    pieces.extend(EYES.map(|node| Piece { node, ..eye.clone() }));

    // The arms share one mesh, which lies along x, and each has a skin of its own.
    let (arm, mut skins) = (piece(body::arm(steps, JOINTS, motion::BONE), "arm", 0, 0), Vec::new());
    for number in 0..ARMS {
        nodes.push(Node::new(format!("arm {}", number + 1), Some(BODY)));
        nodes.extend(
            (1..JOINTS)
                .map(|joint| Node::new(format!("joint {}.{joint}", number + 1), Some(joint_node(number, joint - 1)))),
        );
        let joint = |joint: usize| Joint {
            node: joint_node(number, joint),
            node_from_mesh: DAffine3::from_translation(DVec3::NEG_X * f64::from(motion::BONE) * joint as f64),
        };
        skins.push(Skin { joints: (0..JOINTS).map(joint).collect() });
        pieces.push(Piece { node: joint_node(number, 0), skin: Some(number), ..arm.clone() });
    }
    let clips = motion::clips(&mut nodes);
    let wet = |name: &str, roughness| Material {
        name: name.into(),
        reflection: Reflection::Ggx,
        diffuse: Vec3::ONE,
        roughness,
        two_sided: false,
        ..Material::default()
    };
    Model { skins, clips, ..Model::still(nodes, pieces, vec![wet("skin", 0.38), wet("eye", 0.12)]) }
}
