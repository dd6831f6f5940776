"""What is needed to repeat a run."""

from importlib.metadata import version

from satvis.base import constants
from satvis.base.version import __version__
from satvis.results.rows import RunRow
from satvis.values.scenario import Scenario


def provenance(scenario: Scenario) -> RunRow:
    settings = dict(scenario.settings) | {"engine": scenario.engine}
    return {
        "scenario": scenario.name,
        "settings": settings,
        "constants": {k.lower(): v for k, v in vars(constants).items() if k.isupper()},
        "inputs": [{"name": source.name, "sha256": source.sha256} for source in scenario.sources],
        "versions": versions(),
    }


def versions() -> dict[str, str]:
    packages = "numpy", "sgp4", "skyfield", "matplotlib", "pymsis"
    return {"satvis": __version__} | {package: version(package) for package in packages}
