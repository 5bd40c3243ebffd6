"""What the PDF needs of TeX."""

import shutil
import subprocess

from replication.errors import InputError

COMMAND = ["latexmk", "-xelatex", "-interaction=nonstopmode", "-halt-on-error"]
# The whole book, and its summary as an article.
DOCUMENTS = ("book", "summary")

# Programs and files, with the Debian package that has each.
_PROGRAMS = {"xelatex": "texlive-xetex", "kpsewhich": "texlive-xetex", "latexmk": "latexmk"}
_FILES = {
    "polyglossia.sty": "texlive-xetex",
    "ucharclasses.sty": "texlive-xetex",
    "unicode-math.sty": "texlive-xetex",
    **{
        f"{name}.sty": "texlive-latex-extra"
        for name in (
            "capt-of",
            "changepage",
            "fncychap",
            "framed",
            "needspace",
            "tabulary",
            "titlesec",
            "upquote",
            "varwidth",
            "wrapfig",
        )
    },
    "pict2e.sty": "texlive-pictures",
    "pzdr.tfm": "texlive-fonts-recommended",
    "latinmodern-math.otf": "fonts-lmodern",
    "FreeSerif.otf": "fonts-freefont-otf",
}


def _found(name: str) -> bool:
    if subprocess.run(["kpsewhich", name], capture_output=True).returncode == 0:
        return True
    # XeTeX also finds the system's fonts.
    fonts = (
        subprocess.run(["fc-list"], capture_output=True).stdout if shutil.which("fc-list") else b""
    )
    return name.encode() in fonts


def require() -> None:
    """Raise with the names of whatever is missing."""
    missing = {name: package for name, package in _PROGRAMS.items() if not shutil.which(name)}
    searchable = "kpsewhich" not in missing
    missing |= {
        name: package for name, package in _FILES.items() if not (searchable and _found(name))
    }
    if missing:
        raise InputError(
            f"the PDF needs TeX, and these are missing: {', '.join(missing)}. On Debian or Ubuntu: "
            f"apt-get install {' '.join(dict.fromkeys(missing.values()))}. A full TeX Live or "
            "MacTeX has them all."
        )
