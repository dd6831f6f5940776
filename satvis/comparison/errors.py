"""The sign of an error: positive when a model promises more than the simulation gives."""


def difference(model: float | None, simulated: float | None) -> float | None:
    return None if model is None or simulated is None else model - simulated


def error_pct(model: float | None, simulated: float | None) -> float | None:
    if model is None or not simulated:
        return None
    return 100 * (model - simulated) / simulated
