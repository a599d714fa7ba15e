"""Strategies: the scenario file with some keys replaced."""

from typing import Any

CURRENT = "current"

Table = dict[str, Any]


def expand(file: Table) -> dict[str, Table]:
    """The whole file as each strategy has it, `current` first."""
    overrides = {CURRENT: {}, **file.get("strategies", {})}
    return {name: _merge(file, override) for name, override in overrides.items()}


def _merge(base: Table, override: Table) -> Table:
    merged = dict(base)
    for key, value in override.items():
        if isinstance(value, dict) and "law" not in value and isinstance(base.get(key), dict):
            merged[key] = _merge(base[key], value)
        else:
            merged[key] = value
    return merged
