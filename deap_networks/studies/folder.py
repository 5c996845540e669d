"""Where a study's runs are kept: in a folder of JSON files, or in memory."""

import functools
import hashlib
import json
import os
import platform
import re
import zlib
from importlib import metadata
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..runtime import __version__
from ..runtime.writing import write_atomically
from ..storage import read_versioned
from .outcome import Outcome

STUDY_FORMAT = "deap-networks study"
STUDY_VERSION = 3
MANIFEST = "study.json"

_PACKAGES = ["deap", "moocore", "networkx", "numba", "numpy", "pandas", "scipy"]


@functools.cache
def versions() -> dict[str, str]:
    """The versions of Python and of the packages that a run depends on."""
    ours = {"python": platform.python_version(), "deap-networks": __version__}
    return ours | {name: metadata.version(name) for name in _PACKAGES}


def safe_name(name: str) -> str:
    """A file name for any text, distinct even where letter case is ignored."""
    short = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:40]
    return f"{short or 'x'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


class Memory:
    """Runs kept compressed in memory."""

    def __init__(self) -> None:
        self._texts: dict[tuple[str, int], bytes] = {}

    def put(self, name: str, run: int, text: str) -> None:
        """Keep a finished run."""
        self._texts[name, run] = zlib.compress(text.encode(), 1)

    def get(self, name: str, run: int, solutions: bool = True) -> Outcome | None:
        """A finished run, or None."""
        text = self._texts.get((name, run))
        return None if text is None else Outcome.from_text(zlib.decompress(text), solutions)


class Folder:
    """A study's folder: ``study.json``, and one file a finished run under ``runs/``."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)

    def manifest(self) -> dict[str, Any]:
        """What the folder says that it holds."""
        data = read_versioned(self.path / MANIFEST, STUDY_FORMAT, STUDY_VERSION)
        if not isinstance(data.get("study"), dict):
            raise InputError(f"{self.path / MANIFEST} is damaged: it describes no study")
        return data

    def claim(self, study: dict[str, Any], ours: list[str]) -> dict[str, Any] | None:
        """Check that the folder is free or holds this very study, and return its manifest.

        `ours` names the files and folders that the study is going to write.
        """
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file; a study needs a folder")
        if not (self.path / MANIFEST).exists():
            for name in ours:
                if (self.path / name).exists():
                    raise self.refusal(f"it has {name} but no {MANIFEST}")
            return None
        manifest = self.manifest()
        for key, value in json.loads(json.dumps(study)).items():
            held = manifest["study"].get(key)
            if held != value:
                if key == "kind" or (key == "problem" and "kind" in manifest["study"]):
                    raise self.refusal("one of the two is of several problems, and one is not")
                detail = "" if key == "problem" else f" ({held!r} there, {value!r} here)"
                raise self.refusal(f"it differs in its {key}{detail}")
        return manifest

    def refusal(self, reason: str) -> InputError:
        """The error for a folder that belongs to another study."""
        return InputError(
            f"{self.path} holds a different study: {reason}. Nothing was changed; "
            "choose another folder"
        )

    def describe(self, study: dict[str, Any], before: dict[str, Any] | None, **more: Any) -> None:
        """Write the manifest. It lists every set of package versions that has worked here."""
        used = list((before or {}).get("versions", []))
        used += [] if versions() in used else [versions()]
        stamp = {"format": STUDY_FORMAT, "version": STUDY_VERSION}
        manifest = stamp | {"study": study, **more, "versions": used}
        if manifest != before:
            write_atomically(self.path / MANIFEST, json.dumps(manifest, indent=1) + "\n")

    def _file(self, name: str, run: int) -> Path:
        return self.path / "runs" / f"{safe_name(name)}-{run:04}.json"

    def put(self, name: str, run: int, text: str) -> None:
        """Store a finished run."""
        write_atomically(self._file(name, run), text)

    def get(self, name: str, run: int, solutions: bool = True) -> Outcome | None:
        """A finished run, or None if its file is absent or not whole."""
        try:
            return Outcome.from_text(self._file(name, run).read_bytes(), solutions)
        except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
            return None
        except OSError as error:
            raise InputError(f"cannot read {self._file(name, run)}: {error.strerror}") from None
