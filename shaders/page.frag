#version 330 core
// Lays a lit page on the desk, turned and scaled.

uniform sampler2D lit;
uniform mat3x2 to_texel;  // from a pixel to the page's texels
uniform vec4 sheet;  // left, top, right and bottom, in the page's texels
uniform float texels_per_pixel;
uniform vec3 desk;

out vec4 colour;

vec3 tap(float x, float y) {
    return textureLod(lit, vec2(x, y) / vec2(textureSize(lit, 0)), 0.0).rgb;
}

// Bilinear taps half a pixel apart cancel the pixel grid's own frequency, so a line keeps its weight as it slides.
vec3 shrunk(vec2 at) {
    float reach = min(texels_per_pixel / 4.0, 1.5);
    vec2 low = at - reach, high = at + reach;
    return (tap(low.x, low.y) + tap(high.x, low.y) + tap(low.x, high.y) + tap(high.x, high.y)) / 4.0;
}

// Catmull-Rom without its four corners, which weigh almost nothing. It is exact at a texel's centre.
vec3 enlarged(vec2 at) {
    vec2 centre = floor(at - 0.5) + 0.5, t = at - centre;
    vec2 before = -0.5 * t * (1.0 - t) * (1.0 - t), after = -0.5 * t * t * (1.0 - t);
    vec2 between = 1.0 - before - after;
    vec2 middle = centre + t * (0.5 + t * (2.0 - 1.5 * t)) / between;
    vec3 sum = tap(middle.x, middle.y) * between.x * between.y
        + (tap(centre.x - 1.0, middle.y) * before.x + tap(centre.x + 2.0, middle.y) * after.x) * between.y
        + (tap(middle.x, centre.y - 1.0) * before.y + tap(middle.x, centre.y + 2.0) * after.y) * between.x;
    return sum / (between.x + between.y - between.x * between.y);
}

void main() {
    vec2 at = to_texel * vec3(gl_FragCoord.xy, 1.0);
    vec2 inside = clamp(min(at - sheet.xy, sheet.zw - at) / texels_per_pixel + 0.5, 0.0, 1.0);
    colour = vec4(mix(desk, texels_per_pixel > 1.001 ? shrunk(at) : enlarged(at), inside.x * inside.y), 1.0);
}
