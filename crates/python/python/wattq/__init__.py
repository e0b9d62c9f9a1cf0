"""Simulates servers that sleep, wake and change speed, and holds queueing formulas against the results.

>>> import wattq
>>> frame = wattq.predict("M/M/1", load=0.8).frame
>>> frame.set_index("metric").predicted["response_time"].item()
5.0
"""

from ._commands import example, fit, load, optimize, predict, refute, run
from ._fit import Fit
from ._native import VERSION, Error
from ._result import Figure, Result, ResultWarning

__version__ = VERSION
__all__ = [
    "Error",
    "Figure",
    "Fit",
    "Result",
    "ResultWarning",
    "example",
    "fit",
    "load",
    "optimize",
    "predict",
    "refute",
    "run",
]
