//! What is bound for the next draw. A rendering that goes on in a new command buffer must bind it all again.

use ash::vk;

#[derive(Default)]
pub(super) struct DrawState {
    pub pipeline: vk::Pipeline,
    pub viewport: vk::Viewport,
    pub culling: (vk::CullModeFlags, vk::FrontFace),
    /// Constant, and by slope.
    pub depth_bias: Option<[f32; 2]>,
    pub sets: [Option<(vk::PipelineLayout, vk::DescriptorSet)>; 3],
    pub push_range: (vk::PipelineLayout, vk::ShaderStageFlags),
    pub constants: Vec<u8>,
    pub vertices: Vec<vk::Buffer>,
}

impl DrawState {
    pub fn bind_again(&self, device: &ash::Device, raw: vk::CommandBuffer) {
        let (point, (layout, stages)) = (vk::PipelineBindPoint::GRAPHICS, self.push_range);
        // SAFETY: we are recording, and each of these was valid in the command buffer before. Their owners outlive the rendering.
        unsafe {
            device.cmd_bind_pipeline(raw, point, self.pipeline);
            device.cmd_set_viewport(raw, 0, &[self.viewport]);
            device.cmd_set_cull_mode(raw, self.culling.0);
            device.cmd_set_front_face(raw, self.culling.1);
            if let Some([constant, slope]) = self.depth_bias {
                device.cmd_set_depth_bias(raw, constant, 0.0, slope);
            }
            for (index, set) in (0..).zip(self.sets) {
                if let Some((layout, set)) = set {
                    device.cmd_bind_descriptor_sets(raw, point, layout, index, &[set], &[]);
                }
            }
            if !self.constants.is_empty() {
                device.cmd_push_constants(raw, layout, stages, 0, &self.constants);
            }
            device.cmd_bind_vertex_buffers(raw, 0, &self.vertices, &vec![0; self.vertices.len()]);
        }
    }
}
