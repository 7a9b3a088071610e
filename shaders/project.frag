#version 330 core
// One projector's part of the picture of the table: warped against its keystone, and dimmed to its share of the light.

uniform sampler2D picture;
uniform sampler2D gains;  // on each pixel's signal
uniform mat3 to_picture;  // from a pixel to 0..1 across the picture
uniform float exponent;  // the picture's gamma over the projector's

out vec4 colour;

vec3 tap(vec2 at) {
    return textureLod(picture, at, 0.0).rgb;
}

void main() {
    vec3 lifted = to_picture * vec3(gl_FragCoord.xy, 1.0);
    vec2 at = lifted.xy / lifted.z, across = dFdx(at), up = dFdy(at);

    // Taps half a pixel apart keep a thin line's weight as it slants across the projector's rows.
    vec2 rising = (across + up) / 4.0, falling = (across - up) / 4.0;
    vec3 signal = (tap(at + rising) + tap(at - rising) + tap(at + falling) + tap(at - falling)) / 4.0;
    if (exponent != 1.0) signal = pow(signal, vec3(exponent));

    vec2 inside = clamp(min(at, 1.0 - at) / (abs(across) + abs(up)) + 0.5, 0.0, 1.0);
    float gain = texelFetch(gains, ivec2(gl_FragCoord.xy), 0).r * inside.x * inside.y;

    // Eight bits would show the slow ramps as bands. The dither is under half a step, so black stays black.
    float dither = fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5;
    colour = vec4(signal * gain + dither * 0.99 / 255.0, 1.0);
}
