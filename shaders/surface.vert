#version 330 core
// Raises a grid into a block with a texture's heights for its top.

uniform mat4 to_clip;
uniform vec3 extent;  // width, depth and relief
uniform float thickness;  // of the block under its lowest point

in vec4 vertex;  // across and down the texture, height, all from 0 to 1; then 1 at the foot of a wall

out vec2 at;
out float wall;

void main() {
    at = vertex.xy;
    wall = vertex.w;
    float up = mix((vertex.z - 0.5) * extent.z, -0.5 * extent.z - thickness, wall);
    gl_Position = to_clip * vec4((at.x - 0.5) * extent.x, up, (at.y - 0.5) * extent.y, 1.0);
}
