"""Conversions between the units that users give and those that kernels use."""

MM_PER_INCH = 25.4
POINTS_PER_INCH = 72


def texels_per_mm(dpi: float) -> float:
    return dpi / MM_PER_INCH
