#version 330 core
// Lights one texel of paper and its marks. engine/drawing/picture.py does the same sums without OpenGL.

uniform sampler2D paper;  // height, mottle
uniform sampler2D marks;  // graphite, lead, dent
uniform sampler2D absorbed, added;  // by pigment and ink; the first also has the wax
uniform bool is_coloured;

// engine/drawing/lighting.py explains these.
uniform vec3 tint, graphite, halfway;
uniform vec2 shade;
uniform float height_scale, dent_scale, mottle, sheen, wax_sheen;

uniform sampler2D underlay;
uniform vec4 to_underlay;  // a scale and an offset, from the page's texels
uniform float underlay_strength;

out vec4 colour;

float relief(ivec2 texel, int right, int down) {
    ivec2 beside = clamp(texel + ivec2(right, down), ivec2(0), textureSize(paper, 0) - 1);
    return texelFetch(paper, beside, 0).r * height_scale - texelFetch(marks, beside, 0).b * dent_scale;
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    float falling = relief(texel, 1, 1) - relief(texel, -1, -1);
    float rising = relief(texel, 1, -1) - relief(texel, -1, 1);
    float across = relief(texel, 1, 0) - relief(texel, -1, 0);
    float down = relief(texel, 0, 1) - relief(texel, 0, -1);
    vec2 slope = vec2(falling + rising + 2.0 * across, falling - rising + 2.0 * down) / 8.0;

    vec2 mark = texelFetch(marks, texel, 0).rg;
    float facing = max(halfway.z - dot(slope, halfway.xy), 0.0) * inversesqrt(1.0 + dot(slope, slope));
    float glint = pow(facing, 32.0), lit = 1.0 - dot(slope, shade);

    vec3 plain = tint * (1.0 + (texelFetch(paper, texel, 0).g - 128.0 / 255.0) * mottle);
    if (underlay_strength > 0.0) {
        vec2 at = gl_FragCoord.xy * to_underlay.xy + to_underlay.zw;
        vec2 inside = step(0.0, at) * step(at, vec2(1.0));
        plain *= mix(vec3(1.0), texture(underlay, at).rgb, underlay_strength * inside.x * inside.y);
    }
    vec3 seen = mix(plain, graphite, mark.r) * lit + glint * mark.r * mark.g * mark.g * sheen;
    if (is_coloured) {
        vec4 coat = texelFetch(absorbed, texel, 0);
        float gloss = glint * coat.a * coat.a * coat.a * wax_sheen;
        seen = seen * (1.0 - coat.rgb) + texelFetch(added, texel, 0).rgb * lit + gloss;
    }
    colour = vec4(seen, 1.0);
}
