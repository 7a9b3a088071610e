"""The command that lists the pencil case."""

from plumbago.cli.terminal import say
from plumbago.errors import PlumbagoError


def tools() -> None:
    """List the tools that --tool knows by name."""
    from plumbago.media.recipes import SUFFIX, built_in, folder, own_tools, read_recipe

    recipes = dict(built_in())
    for name, path in own_tools().items():
        try:
            recipes[name] = read_recipe(path)
        except PlumbagoError as error:
            say(f"warning: {error}")
    for path in sorted(set(folder().glob(f"*{SUFFIX}")) - set(own_tools().values())):
        say(f"warning: {path}: a built-in tool has that name; rename the file, or give its path as the tool")
    for name, recipe in recipes.items():
        colour = recipe.colour if recipe.has_colour else ""
        facts = f"{recipe.medium:<8} {round(recipe.width_mm, 2):>5g} mm  {recipe.point:<6} {colour:<7}"
        note = f"{recipe.description} {'(yours)' * (name not in built_in())}".strip()
        print(f"{name:<{max(map(len, recipes))}}  {facts}  {note}")
    say(f"Tools of your own go in {folder()}")
