"""The bundled scenarios."""

from itertools import takewhile
from pathlib import Path

from ground.scenario.problems import Problem, ScenarioError, nearest

_FOLDER = Path(__file__).parent / "bundled"


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.toml"), key=lambda path: path.stem)}


def description(path: Path) -> str:
    """The comment at the top of the file."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return " ".join(line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), lines))


def bundled_path(name: str) -> Path:
    names = bundled()
    short = name.lower().removesuffix(".toml")
    if short in names:
        return names[short]
    guess = nearest(short, names)
    fix = f"did you mean {guess}?" if guess else "`ionhelm scenarios` lists the bundled ones"
    raise ScenarioError(name, [Problem("", f"is neither a file nor a bundled scenario; {fix}")])
