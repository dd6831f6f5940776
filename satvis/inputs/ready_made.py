"""The scenarios that ship with satvis."""

from pathlib import Path

from satvis.base.errors import InputError, quoted, suggestion

_PACKAGE = Path(__file__).resolve().parent.parent


def ready_made() -> dict[str, Path]:
    """Each scenario's file, by name."""
    # A wheel carries them inside the package; a clone has them beside it.
    packed = _PACKAGE / "ready_made"
    folder = packed if packed.is_dir() else _PACKAGE.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.toml"), key=lambda p: p.stem)}


def scenario_path(source: str | Path) -> Path:
    """A bare ready-made name is that scenario, unless a file has the name; the rest are paths."""
    known = ready_made()
    path = Path(source)
    try:
        if str(source).lower() in known and not path.is_file():
            return known[str(source).lower()]
        if path.exists():
            return path
    except OSError:
        pass
    raise InputError(
        f"scenario: {quoted(str(source))} is neither a file nor a ready-made scenario; allowed: a "
        f"TOML file or one of {', '.join(known)}.{suggestion(str(source), known)}"
    )
