"""Solves a model from `beepc compile --emit prism` with Storm, and prints one JSON line.

Usage: storm_solve.py MODEL
"""

import json
import sys
from pathlib import Path
from typing import NamedTuple

import stormpy  # type: ignore[import-untyped]

QUESTIONS = 'P=? [F "error"]; P=? [G !"done"]; R{"rounds"}=? [F "done"]'


class Solution(NamedTuple):
    error: float
    expected_rounds: float | None
    states: int


def solve(path: Path, *, exact: bool) -> Solution:
    """Works in rational numbers if `exact`, and otherwise with Storm's defaults."""
    program = stormpy.parse_prism_program(str(path))
    questions = stormpy.parse_properties(QUESTIONS, program)
    model = stormpy.build_model[stormpy.Rational if exact else float](program, questions)

    def answer(index: int) -> float:
        result = stormpy.model_checking(model, questions[index], only_initial_states=True)
        return float(result.get_value(model.initial_states[0]))

    wrong, endless = answer(0), answer(1)
    rounds = answer(2) if endless == 0 else None
    return Solution(wrong + endless, rounds, model.nr_states)


if __name__ == "__main__":
    print(json.dumps(solve(Path(sys.argv[1]), exact=False)._asdict()))
