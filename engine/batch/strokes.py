"""Makes a scene's file of strokes. That is little work, so it is done here and in one piece."""

from pathlib import Path

from plumbago.batch.drawn import DrawingRecipe
from plumbago.batch.jobs import Outputs
from plumbago.batch.orders import order_for
from plumbago.drawing.easel import Easel, Progress
from plumbago.drawing.exchanging import export_strokes
from plumbago.formats.files import check_not_an_input, check_writable
from plumbago.scene.records import stamp_of
from plumbago.scene.scene import Scene
from plumbago.tracing import check_not_the_profile


class StrokeJob(Outputs):
    def __init__(self, scene: Scene, folder: Path, output: Path) -> None:
        check_writable(output)
        scene = scene.model_copy(update={"output": scene.output.model_copy(update={"name": output.stem})})
        self.order, self.paths, self._output = order_for(scene, folder), {"strokes": output}, output
        check_not_the_profile([*scene.inputs(folder), output])
        check_not_an_input(output, scene.inputs(folder))

    def run(self, progress: Progress) -> int:
        """Returns how many strokes it wrote."""
        recipe = self.order.recipe
        assert isinstance(recipe, DrawingRecipe)
        easel = Easel(recipe.paper, recipe.size_mm, recipe.paper.dpi, recipe.seed, model=recipe.model)
        easel.draw(recipe.marks, progress, for_undoing=False)
        export_strokes(easel.timeline.drawn(), easel.sheet, self._output, stamp_of(self.order.digest))
        return len(recipe.marks)
