"""What users can ask of quilting."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from plumbago.checks import chosen_name
from plumbago.errors import PlumbagoError
from plumbago.texture.base import PictureInput, Settings, Texture, is_rows, whole_numbers
from plumbago.texture.quilt.blocks import MAX_BLOCK, MIN_BLOCK
from plumbago.texture.quilt.quilted import Quilted

LAYERS = ("albedo", "height", "normal", "roughness", "occlusion")
BLOCK_RULES = ("autocorrelation", "stationarity")


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) and not is_rows(value) else [value]


def _checked_block(value: Any) -> Any:
    if isinstance(value, str) and value[:1].isalpha():
        return chosen_name("rule for the block's size", value, BLOCK_RULES)
    sides = whole_numbers(value, 2) or whole_numbers([value, value], 2)
    if not sides or not MIN_BLOCK <= min(sides) <= max(sides) <= MAX_BLOCK:
        raise PlumbagoError(f"must be a rule, a side or WxH, from {MIN_BLOCK} to {MAX_BLOCK} pixels, not {value!r}")
    return sides


Pictures = Annotated[list[PictureInput], BeforeValidator(_listed)]
LayerName = Annotated[str, BeforeValidator(lambda name: chosen_name("layer", name, LAYERS))]


class QuiltSettings(Settings):
    PICTURES: ClassVar = ("example", "mask", "layers", "hole", "target")
    NEEDS_EXAMPLE: ClassVar = True

    example: Pictures = Field(default=[], description="A picture to copy from; there may be several.")
    mask: Pictures = Field(default=[], description="For each example: white where it may be copied.")
    layers: dict[LayerName, Pictures] = Field(
        default={}, description=f"NAME=IMAGE: more maps of the example, laid out alike: {', '.join(LAYERS)}."
    )
    hole: PictureInput = Field(default=None, description="White where the first example is to be filled in.")
    target: PictureInput = Field(default=None, description="A picture whose light and dark the result follows.")
    target_weight: float = Field(default=0.5, gt=0, lt=1, description="The target's share of the error.")
    flatten: bool = Field(default=False, description="Remove uneven lighting from the examples first.")
    variant: Literal["cut", "overlap", "random"] = Field(
        default="cut", description="Matched and cut along least error, matched only, or neither."
    )
    search: Literal["fast", "strided", "exhaustive"] = Field(default="fast", description="Which corners are tried.")
    stride_px: int = Field(default=5, ge=1, le=64, description="Between the corners of the strided search.")
    norm: Literal["l2", "l1"] = Field(default="l2", description="Of the error between blocks.")
    tolerance: float = Field(default=0.1, ge=0, le=100, description="Any block within this share of the best may win.")
    keep_contrast: bool = Field(default=True, description="If false, bland parts match best and are copied most.")
    block_px: Annotated[tuple[int, int] | str, BeforeValidator(_checked_block)] = Field(
        default="autocorrelation", description="A side, WxH, or the rule autocorrelation or stationarity."
    )
    overlap_px: int | None = Field(
        default=None, ge=2, description="At most a third of the block; by default a quarter."
    )
    reach: int | None = Field(
        default=None,
        ge=1,
        le=32,
        description="Blocks grown outward from each free one; by default 2, or 1 for a weave.",
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        matching = ("search", "norm", "tolerance", "keep_contrast", "reach", "target")
        cases = [
            (values["variant"] == "random", "with random blocks, which are not matched", matching),
            (values["hole"] is not None, "to fill a hole", ("flatten", "tileable", "target", "reach", "overlap_px")),
            (values["search"] != "strided", "unless the search is strided", ("stride_px",)),
            (values["target"] is None, "without a target", ("target_weight",)),
        ]
        return {name: f"cannot be used {reason}" for case, reason, names in cases if case for name in names}

    @model_validator(mode="after")
    def _with_matching_pictures(self) -> Self:
        if not self.example:
            raise PlumbagoError("quilting needs an example")
        for name, pictures in {"mask": self.mask, **self.layers}.items():
            if pictures and len(pictures) != len(self.example):
                raise PlumbagoError(f"{name} has {len(pictures)} pictures, but there are {len(self.example)} examples")
        return self

    def build(self, backend: str) -> Texture:
        return Quilted(self, backend)
