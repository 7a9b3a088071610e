#version 330 core

// A line with round ends and joints. Lengths are pixels.
uniform vec2 points[48];
uniform int count;
uniform float width;
uniform vec4 ink;

out vec4 colour;

void main() {
    float nearest = 1e9;
    for (int index = 1; index < count; index++) {
        vec2 leg = points[index] - points[index - 1], here = gl_FragCoord.xy - points[index - 1];
        nearest = min(nearest, length(here - leg * clamp(dot(here, leg) / max(dot(leg, leg), 1e-6), 0.0, 1.0)));
    }
    float cover = clamp(width / 2.0 + 0.5 - nearest, 0.0, min(width, 1.0));
    colour = vec4(ink.rgb, ink.a * cover);
}
