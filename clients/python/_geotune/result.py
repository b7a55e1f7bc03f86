"""What minimize and main return."""

from __future__ import annotations

import dataclasses
import math
from typing import Generic

from .child import Message
from .manifolds import Point


@dataclasses.dataclass(frozen=True, eq=False)
class Result(Generic[Point]):
    """The best point found, and how the run ended."""

    x: Point
    fun: float
    success: bool
    status: str
    """converged, budget, stalled, diverged or interrupted; from main, also running."""
    message: str
    passes: float
    """The samples that the method read, over their number."""
    method: str
    params: dict[str, float]


def read_result(message: Message, x: Point) -> Result[Point]:
    return Result(
        x=x, fun=math.nan if message["value"] is None else float(message["value"]),
        success=message["status"] == "converged", status=message["status"], message=message["message"],
        passes=float(message["passes"]), method=message["method"], params=message["params"] or {})
