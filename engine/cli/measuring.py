"""The commands that measure pictures."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from plumbago.cli import reports
from plumbago.cli.terminal import progress_bar
from plumbago.errors import PlumbagoError
from plumbago.replacing import together

if TYPE_CHECKING:
    from plumbago.analysis.classification import Classifier

Plot = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="A plot: PNG, SVG, PDF, EPS or JPEG.")]
AsJson = Annotated[bool, Option("--json", help="For programs to read.")]
Image = Annotated[Path, Argument(metavar="IMAGE", help="A picture: PNG, JPEG, TIFF, EXR and others.")]
IgnoreTone = Annotated[bool, Option("--ignore-tone", help="Go by pattern alone: not brightness, contrast or colour.")]
EXAMPLES_HELP = "Each picture in it is a class, and so is each subfolder of pictures."


def _check_plot(plot: Path | None, inputs: Iterable[Path]) -> None:
    if plot:
        from plumbago.analysis.plots import check_plot
        from plumbago.formats.files import check_not_an_input

        check_plot(plot)
        check_not_an_input(plot, inputs)


def _classifier(folder: Path, outputs: list[Path | None], with_tone: bool, window_px: int) -> "Classifier":
    from plumbago.analysis.classification import Classifier, files_in, read_examples
    from plumbago.formats.files import check_not_an_input

    files = files_in(folder)
    for output in filter(None, outputs):
        check_not_an_input(output, [path for _, path in files])
    with progress_bar("Learning") as progress:
        return Classifier(str(folder), read_examples(files, progress), with_tone, window_px)


def features(
    image: Image,
    levels: Annotated[int, Option(min=2, max=256, metavar="N", help="Of grey, for co-occurrences and runs.")] = 16,
    distance: Annotated[int, Option(min=1, metavar="PIXELS", help="Between the two of a co-occurrence.")] = 1,
    output: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Measure Tamura's features, co-occurrences, runs and the spectrum."""
    from plumbago.analysis.features import features_of
    from plumbago.formats.images import read_picture

    _check_plot(output, [image])
    found = features_of(read_picture(image), levels, distance)
    if output:
        from plumbago.analysis.features_plot import plot_features

        plot_features(found, output)
    reports.print_report(found.report, reports.features_table, as_json)


def compare(
    result: Annotated[Path, Argument(metavar="RESULT", help="A synthesised picture.")],
    example: Annotated[Path, Argument(metavar="EXAMPLE", help="What it should look like.")],
    output: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Measure likeness to an example, and how much is copied from it.

    The distance runs from 0 towards 1. The pictures may differ in size, but should show the texture at one scale.
    """
    from plumbago.analysis.comparison import compared
    from plumbago.formats.images import read_picture

    _check_plot(output, [result, example])
    with progress_bar("Comparing") as progress:
        comparison = compared(read_picture(result), read_picture(example), progress)
    if output:
        from plumbago.analysis.comparison_plot import plot_comparison

        plot_comparison(comparison, output)
    reports.print_report(comparison.report(), reports.comparison_table, as_json)


def classify(
    images: Annotated[list[Path], Argument(metavar="IMAGE...", help="Pictures of one texture each.")],
    examples: Annotated[Path, Option(metavar="FOLDER", help=EXAMPLES_HELP)],
    ignore_tone: IgnoreTone = False,
    output: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Say which of some examples each picture is most like."""
    from plumbago.analysis.classification import MAX_PLOTTED, WINDOW_PX
    from plumbago.analysis.subjects import subject_of
    from plumbago.formats.images import read_picture

    _check_plot(output, images)
    if output and len(images) > MAX_PLOTTED:
        raise PlumbagoError(f"{output}: a plot holds {MAX_PLOTTED} pictures, not {len(images)}")
    classifier, found = _classifier(examples, [output], not ignore_tone, WINDOW_PX), []
    with progress_bar("Classifying") as progress:
        for at, image in enumerate(images):
            progress(at / len(images))
            found.append(classifier.classify(subject_of(read_picture(image))))
    if output:
        from plumbago.analysis.class_plots import plot_classifications

        plot_classifications(found, output)
    reports.print_report({"pictures": [each.report() for each in found]}, reports.classification_table, as_json)


def segment(
    image: Image,
    classes: Annotated[int | None, Option(min=2, max=32, metavar="N", help="How many textures to find.")] = None,
    examples: Annotated[Path | None, Option(metavar="FOLDER", help=EXAMPLES_HELP)] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="The label picture: PNG, TIFF or BMP.")
    ] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="The borders on the picture, with a key.")] = None,
    window: Annotated[
        int | None,
        Option(min=8, max=1024, metavar="PIXELS", help="Wider than the pattern.  [default: 32; more past 1500x1500]"),
    ] = None,
    ignore_tone: IgnoreTone = False,
    as_json: AsJson = False,
) -> None:
    """Divide a picture into regions of one texture each.

    Give either the number of textures or a folder of examples.
    """
    from plumbago.analysis.labels import check_labels, write_labels
    from plumbago.analysis.segmentation import segmented, usual_window_px
    from plumbago.analysis.subjects import subject_of
    from plumbago.formats.files import check_not_an_input
    from plumbago.formats.images import read_picture

    if (classes is None) == (examples is None):
        raise PlumbagoError("give either --classes N, the number of textures to find, or --examples FOLDER")
    _check_plot(plot, [image])
    if output:
        check_labels(output)
        check_not_an_input(output, [image])
        if plot and plot.resolve() == output.resolve():
            raise PlumbagoError(f"{output}: cannot be both the label picture and the plot")
    subject = subject_of(read_picture(image))
    window = window or usual_window_px(subject)
    sought = _classifier(examples, [output, plot], not ignore_tone, window) if examples else classes or 0
    with progress_bar("Segmenting") as progress:
        found = segmented(subject, sought, not ignore_tone, window, progress)
    with together():
        if output:
            write_labels(output, found.labels, len(found.names))
        if plot:
            from plumbago.analysis.class_plots import plot_segmentation

            plot_segmentation(found, plot)
    reports.print_report(found.report(), reports.segmentation_table, as_json)
