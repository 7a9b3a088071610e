#version 330 core
// Lays a plate of a texture's tiles in the window. The plate wraps around, so no coordinate here is ever large.

uniform sampler2D plate;
uniform sampler2D colours;  // for each grey
uniform vec2 origin;  // the texel at the window's bottom left
uniform float texels_per_pixel;
uniform float blend;  // how many texels wide the change from one to the next is; under 1, they look square
uniform int taps;  // 1 or 4; a count, because software renderers take both sides of a branch
uniform bool is_grey;
uniform vec4 frame;  // left, bottom, right and top of the saved picture, in pixels
uniform float outside;  // the brightness beyond it

out vec4 colour;

void main() {
    vec2 pixel = gl_FragCoord.xy, at = origin + pixel * vec2(1.0, -1.0) * texels_per_pixel;
    vec2 border = floor(at + 0.5);
    at = border + clamp((at - border) / blend, -0.5, 0.5);

    float reach = taps > 1 ? min(texels_per_pixel - 1.0, texels_per_pixel / 4.0) : 0.0;
    vec3 value = vec3(0.0);
    for (int tap = 0; tap < taps; tap++) {
        vec2 beside = at + reach * vec2(2 * (tap & 1) - 1, (tap & 2) - 1);
        value += textureLod(plate, beside / vec2(textureSize(plate, 0)), 0.0).rgb / float(taps);
    }
    if (is_grey) {
        value = texelFetch(colours, ivec2(value.r * float(textureSize(colours, 0).x - 1) + 0.5, 0), 0).rgb;
    }
    bool framed = all(greaterThan(pixel, frame.xy)) && all(lessThan(pixel, frame.zw));
    colour = vec4(value * (framed ? 1.0 : outside), 1.0);
}
