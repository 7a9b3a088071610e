#version 330 core
// The top is lit beforehand, by engine/app/explore/relief.py, so that turning it costs one tap a pixel.

uniform sampler2D lit;
uniform vec2 toward_lamp;

in vec2 at;
in float wall;

out vec4 colour;

const vec3 WALL = vec3(0.27, 0.265, 0.26);

void main() {
    vec2 outward = at - 0.5;
    outward = sign(outward) * step(abs(outward.yx), abs(outward));
    vec3 side = WALL * (1.0 + 0.4 * dot(outward, toward_lamp));
    colour = vec4(wall > 1e-4 ? side : texture(lit, at).rgb, 1.0);
}
