"""A notebook's exercises: checking each answer, and standing in for those not yet solved."""

import importlib
import sys
import textwrap
from collections.abc import Callable
from typing import Any

from ..errors import check_choice
from .checking import Feedback, examine

LABS = ["start", "paths", "trees", "flows", "multicast", "routing", "study", "streets"]


class Lab:
    """The exercises of one notebook. Each is a function, and is known by that function's name."""

    def __init__(self, name: str) -> None:
        module = f"{__package__}.labs.{check_choice('lab', name, LABS)}"
        self.exercises = importlib.import_module(module).EXERCISES
        self._solved: dict[str, Callable[..., Any]] = {}

    def feedback(self, answer: Callable[..., Any], name: str = "", seed: int = 0) -> Feedback:
        """Try an answer on drawn cases, and give a counter-example if there is one."""
        name = name or getattr(answer, "__name__", "")
        model, test = self.exercises[check_choice("the exercise's name", name, self.exercises)]
        if answer is model:
            return Feedback(False, "This is still our stand-in: run the cell with yours again.")
        try:
            return examine(answer, test, model, seed)
        except KeyboardInterrupt:
            return Feedback(False, f"Stopped before {name} returned. Is there an endless loop?")

    def check(self, answer: Callable[..., Any]) -> Callable[..., Any]:
        """Say whether the answer is right. Return it if so, and else a stand-in that works.

        A failure goes to the error stream, which Jupyter tints and nbgrader scores as zero.
        """
        feedback, name = self.feedback(answer), answer.__name__
        if feedback:
            self._solved[name] = answer
            print(f"{feedback} The rest of the notebook now runs on your own {name}.")
            return answer
        self._solved.pop(name, None)
        notice = f"Until it is right, the rest of the notebook runs on a stand-in for {name}."
        print(textwrap.fill(str(feedback), 100), notice, sep="\n", file=sys.stderr)
        stand_in: Callable[..., Any] = self.exercises[name][0]
        return stand_in

    def confirm(self, name: str) -> None:
        """A hidden test: the answer that `check` accepted must pass on other cases too."""
        if name not in self._solved:
            raise AssertionError(f"{name} did not pass its check")
        if not (feedback := self.feedback(self._solved[name], name, seed=1)):
            raise AssertionError(str(feedback))

    def progress(self) -> None:
        """Say which of the functions in use are the student's own, and which are stand-ins."""
        for words, solved in [("Your own", True), ("Still our stand-ins", False)]:
            if names := [name for name in self.exercises if (name in self._solved) == solved]:
                print(f"{words}: {', '.join(names)}.")
