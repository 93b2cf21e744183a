use super::usd::{SQUARE, stage};

fn matrix(y: f32) -> String {
    format!("((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, {y}, 0, 1))")
}

#[test]
fn an_angle_turns_the_long_way_about_its_pivot() {
    let document = stage(&format!(
        "(timeCodesPerSecond = 10\nendTimeCode = 40)\ndef Mesh 'S' {{\n{SQUARE}float3 xformOp:translate:pivot = (1, 0, 0)
        float xformOp:rotateZ.timeSamples = {{ 0: 0, 40: 360 }}
        uniform token[] xformOpOrder = ['xformOp:translate:pivot', 'xformOp:rotateZ', '!invert!xformOp:translate:pivot']\n}}"
    ));
    assert_eq!(document.model().clips[0].seconds, 4.0);
    assert_eq!(document.at(1.0).extent(), [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0]]);
}

#[test]
fn points_and_visibility_follow_their_samples_from_a_late_start() {
    let document = stage(
        "(startTimeCode = 1000\nendTimeCode = 1048)
        def Mesh 'M' {\nint[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\npoint3f[] points.timeSamples = {
            1000: [(0, 0, 0), (1, 0, 0), (0, 1, 0)], 1024: [(0, 0, 0), (5, 0, 0), (0, 1, 0)], 1048: [(0, 0, 0), (1, 0, 0), (0, 3, 0)] }\n}
        def Plane 'P' { token visibility.timeSamples = { 1000: 'inherited', 1006: 'invisible' } }",
    );
    assert_eq!(document.area(), 4.5);
    assert_eq!([0.5, 1.5].map(|seconds| document.clone().at(seconds).area()), [1.5, 3.0]);
}

#[test]
fn a_mesh_follows_its_joints_and_its_blend_shapes() {
    let (rest, raised) = (matrix(0.0), matrix(1.0));
    let document = stage(&format!(
        "def SkelRoot 'R' {{\nrel skel:skeleton = </R/K>\nrel skel:animationSource = </R/A>
        def Mesh 'S' {{\n{SQUARE}uniform token[] skel:joints = ['hip/head', 'hip']
            int[] primvars:skel:jointIndices = [1, 1, 0, 0]\nfloat[] primvars:skel:jointWeights = [1, 1, 1, 1]
            matrix4d primvars:skel:geomBindTransform = {raised}
            uniform token[] skel:blendShapes = ['wide']\nrel skel:blendShapeTargets = </R/B>\n}}
        def BlendShape 'B' {{\nuniform int[] pointIndices = [1]\nuniform vector3f[] offsets = [(1, 0, 0)]
            uniform vector3f[] inbetweens:half = [(4, 0, 0)] (weight = 0.5)\n}}
        def Skeleton 'K' {{\nuniform token[] joints = ['hip', 'hip/head']
            uniform matrix4d[] bindTransforms = [{rest}, {raised}]\nuniform matrix4d[] restTransforms = [{rest}, {raised}]\n}}
        def SkelAnimation 'A' {{\nuniform token[] joints = ['hip/head']\nuniform token[] blendShapes = ['other', 'wide']
            float3[] translations.timeSamples = {{ 0: [(0, 1, 0)], 24: [(0, 5, 0)] }}
            float[] blendShapeWeights.timeSamples = {{ 0: [1, 0], 24: [1, 1] }}\n}}\n}}"
    ));
    assert_eq!((document.extent(), document.warnings()), ([[0.0, 1.0, 0.0], [1.0, 2.0, 0.0]], String::new()));
    assert_eq!(
        [0.25, 0.75].map(|seconds| document.clone().at(seconds).extent()[1]),
        [[3.0, 3.0, 0.0], [3.5, 5.0, 0.0]]
    );
}

#[test]
fn an_instancer_places_moves_and_hides_its_instances() {
    let document = stage(&format!(
        "def PointInstancer 'I' {{\nint[] protoIndices = [0, 0]\nint64[] invisibleIds = [0]\nrel prototypes = </I/P/S>
        point3f[] positions.timeSamples = {{ 0: [(9, 9, 9), (0, 0, 0)], 24: [(9, 9, 9), (0, 0, 4)] }}
        quatf[] orientationsf = [(1, 0, 0, 0), (0, 0, 0, 1)]\nfloat3[] scales = [(1, 1, 1), (2, 3, 1)]
        over 'P' {{\ndef Mesh 'S' {{\n{SQUARE}}}\n}}\n}}"
    ));
    assert_eq!(document.at(0.5).extent(), [[-2.0, -3.0, 2.0], [0.0, 0.0, 2.0]]);
}

#[test]
fn a_stage_stands_at_its_start_and_its_clip_keeps_the_timeline() {
    let document = stage(&format!(
        "(startTimeCode = 12\nendTimeCode = 48)\ndef Mesh 'S' {{\n{SQUARE}uniform token[] xformOpOrder = ['xformOp:translate']
        float3 xformOp:translate.timeSamples = {{ 0: (0, 0, 0), 48: (0, 0, 8) }}\n}}"
    ));
    assert_eq!((document.extent()[0][2], document.at(1.0).extent()[0][2]), (2.0, 4.0));
}
