"""A user's file as bytes and as text, whatever its encoding."""

import codecs
from dataclasses import dataclass, field
from pathlib import Path

from abm.errors import InputError, suggest

MAX_BYTES = 100_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949"]


@dataclass(frozen=True)
class InputFile:
    """A file's name and content, held so that a result can keep exactly what was read."""

    name: str
    data: bytes = field(repr=False)

    @classmethod
    def read(cls, path: Path, max_bytes: int = MAX_BYTES) -> "InputFile":
        try:
            if path.is_dir():
                raise InputError(f"{path} is a folder. Give the name of a file.")
            with path.open("rb") as file:
                data = file.read(max_bytes + 1)
        except FileNotFoundError:
            raise InputError(f"there is no file {path}. {_similar_file(path)}") from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"{path} cannot be read: {reason}.") from None
        if len(data) > max_bytes:
            raise InputError(f"{path} is larger than the limit of {max_bytes / 1e6:g} MB.")
        return cls(path.name, data)

    def decode(self) -> tuple[str, str | None]:
        """The text, and a note when the encoding had to be guessed."""
        encoding = self._unicode_encoding()
        note = None
        try:
            text = self.data.decode(encoding)
        except UnicodeDecodeError:
            encoding = self._code_page()
            text = self.data.decode(encoding, errors="replace")
            note = f"{self.name} is not UTF-8; read it as {encoding}. Check names with accents."
        if "\0" in text:
            raise InputError(f"{self.name} is not a text file. Save it as UTF-8 text.")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text.lstrip("\ufeff").rstrip("\x1a"), note

    def _unicode_encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        head = self.data[:2000]
        if head[1::2].count(0) > len(head) / 4:
            return "utf-16-le"
        if head[0::2].count(0) > len(head) / 4:
            return "utf-16-be"
        return "utf-8"

    def _code_page(self) -> str:
        from charset_normalizer import from_bytes

        matches = from_bytes(self.data, cp_isolation=_CODE_PAGES)
        best = matches.best()
        # A few accents fit many code pages equally well, and the Western one is the commonest.
        if best is None or any(
            "cp1252" in match.could_be_from_charset and match.chaos <= best.chaos + 0.05
            for match in matches
        ):
            return "cp1252"
        return best.encoding


def _similar_file(path: Path) -> str:
    try:
        hint = suggest(path.name, [entry.name for entry in path.parent.iterdir()])
    except OSError:
        hint = ""
    return hint if hint.startswith("Did") else "Check its name and folder."
