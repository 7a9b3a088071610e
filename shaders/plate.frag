#version 330 core
// Lays a plate of a texture's tiles in the window. The plate wraps around, so no coordinate here is ever large.

uniform sampler2D plate;
uniform sampler2D colours;  // for each grey
uniform vec2 origin;  // the texel at the window's bottom left
uniform float texels_per_pixel;
uniform bool crisp, is_grey;
uniform vec4 frame;  // left, bottom, right and top of the saved picture, in pixels
uniform float outside;  // the brightness beyond it

out vec4 colour;

vec3 tap(vec2 at) {
    return textureLod(plate, at / vec2(textureSize(plate, 0)), 0.0).rgb;
}

vec3 shrunk(vec2 at) {
    vec2 reach = vec2(1.0, -1.0) * min(texels_per_pixel - 1.0, texels_per_pixel / 4.0);
    return (tap(at + reach.xx) + tap(at + reach.xy) + tap(at + reach.yx) + tap(at + reach.yy)) / 4.0;
}

// Crisp texels blend only within the pixel that their border crosses.
vec3 enlarged(vec2 at) {
    vec2 border = floor(at + 0.5);
    return tap(border + clamp((at - border) / (crisp ? texels_per_pixel : 1.0), -0.5, 0.5));
}

void main() {
    vec2 pixel = gl_FragCoord.xy, at = origin + pixel * vec2(1.0, -1.0) * texels_per_pixel;
    vec3 value = texels_per_pixel > 1.0 ? shrunk(at) : enlarged(at);
    if (is_grey) {
        value = texelFetch(colours, ivec2(value.r * float(textureSize(colours, 0).x - 1) + 0.5, 0), 0).rgb;
    }
    bool framed = all(greaterThan(pixel, frame.xy)) && all(lessThan(pixel, frame.zw));
    colour = vec4(value * (framed ? 1.0 : outside), 1.0);
}
