"""Reads the input decks of ITURHFProp: a key and its value on each line."""

import re
from dataclasses import dataclass, field

from app.domain.errors import InputError

_LINE = re.compile(
    r"""
    (?P<key>[A-Za-z][\w.]*) \s* (?P<equals>=)? \s*
    (?: ["“”] (?P<quoted>.*) ["“”] | (?P<bare>[^"“”]*?) )
    \s* (?://.*)?  # a comment
    """,
    re.VERBOSE,
)
_LONGEST_LINE = 5000
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
# The south-east and north-west corners have a second name each: lower right and upper left.
_SAME_AS = {"se.lat": "lr.lat", "se.lng": "lr.lng", "nw.lat": "ul.lat", "nw.lng": "ul.lng"}
# ITURHFProp ignores any line that it does not know, so people mark comments and rules in their own ways.
_COMMENT_MARKS = ("/", "\\", "#", "*", ";", "!", "%", "--", "==")
ANTENNA_KEYS = ("TXAntFilePath", "RXAntFilePath")


@dataclass(frozen=True)
class _Entry:
    key: str
    value: str
    line: int
    is_quoted: bool
    has_equals_sign: bool


@dataclass
class Deck:
    """The settings of a deck. It records which were read, so that the unused ones can be reported."""

    entries: dict[str, _Entry] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)

    def __contains__(self, key: str) -> bool:
        return key.lower() in self.entries

    def error(self, key: str, message: str, code: str = "invalid") -> InputError:
        """An error that names a setting and its line."""
        entry = self.entries.get(key.lower())
        return InputError(f"{key}: {message}", "deck", code=code, line=None if entry is None else entry.line)

    def text(self, key: str, default: str | None = None, mention: bool = True) -> str:
        """A setting as text. Without a default it is required. The use of a default is noted if `mention` is set."""
        self.used.add(key.lower())
        if key in self:
            return self.entries[key.lower()].value
        if default is None:
            raise self.error(key, "Required setting is missing. Add it to the deck.", "missing_field")
        if mention:
            self.notes.append(f"{key} is not set, so it is {default}, as in ITURHFProp.")
        return default

    def word(self, key: str, default: str, mention: bool = True) -> str:
        """A setting that is a keyword, in capitals."""
        word = self.text(key, default, mention).upper()
        entry = self.entries.get(key.lower())
        if entry is not None and word[:1].isalpha() and word != default:
            is_read_by_iturhfprop = entry.is_quoted and entry.value == word
            if not is_read_by_iturhfprop:
                self._note_unread(entry, "a word in capitals and in quotes")
        return word

    def _note_unread(self, entry: _Entry, needed: str) -> None:
        self.notes.append(
            f"{entry.key} on line {entry.line} is used here, but ITURHFProp would ignore it: it needs {needed}."
        )

    def choice(self, key: str, choices: tuple[str, ...]) -> str:
        """One of some words; by default the first."""
        if (word := self.word(key, choices[0], mention=False)) not in choices:
            raise self.error(key, f"Expected one of {', '.join(choices)}, got {word[:60]!r}.")
        return word

    def numbers(
        self, key: str, least: float, most: float, default: str | None = None, whole: bool = False
    ) -> list[float]:
        """A setting that is a list of numbers, with commas between them."""
        words = [word.strip().replace("−", "-") for word in self.text(key, default).rstrip(", ").split(",")]
        for word in words:
            if not _NUMBER.fullmatch(word) or (whole and not float(word).is_integer()):
                raise self.error(key, f"Expected a {'whole number' if whole else 'number'}, got {word[:60]!r}.")
            if not least <= float(word) <= most:
                raise self.error(key, f"{word} is not between {least:g} and {most:g}.", "out_of_range")
        entry = self.entries.get(key.lower())
        if entry is not None and (entry.is_quoted or entry.has_equals_sign):
            self._note_unread(entry, "a number without quotes or an equals sign")
        return list(map(float, words))

    def number(self, key: str, least: float, most: float, default: str | None = None) -> float:
        """A single number."""
        if "," in self.text(key, default, mention=False):
            raise self.error(key, "Expected one number, with a point as its decimal mark.")
        return self.numbers(key, least, most, default)[0]

    def truncated(self, key: str, least: int, most: int, default: str | None = None) -> int:
        """A number of which ITURHFProp reads only the whole part."""
        number = self.number(key, least, most, default)
        if not number.is_integer():
            self.notes.append(f"{key} {number:g} is truncated to {int(number)}, as in ITURHFProp.")
        return int(number)

    def unused_keys(self) -> list[str]:
        """The keys that were never read."""
        return [entry.key for key, entry in self.entries.items() if key not in self.used]

    def antenna_files(self) -> list[str]:
        """The paths of the patterns that it names."""
        paths = (self.text(key, "ISOTROPIC", mention=False) for key in ANTENNA_KEYS)
        return [path for path in paths if path.upper() != "ISOTROPIC"]


def read_deck(text: str) -> Deck:
    """The settings of a deck.

    As in ITURHFProp, an indented line is a comment, and a repeated setting has its later value. Both are noted.
    """
    deck = Deck()
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", text.lstrip("\ufeff")), 1):
        line = " ".join(raw.strip("\x1a").split())
        if not line or line.startswith(_COMMENT_MARKS):
            continue
        found = _LINE.fullmatch(line) if len(line) < _LONGEST_LINE else None
        if raw[0].isspace():
            if found:
                deck.notes.append(f"Line {number} is indented, so it is a comment, as in ITURHFProp.")
        elif found:
            _enter(deck, _entry_of(found, number))
        else:
            raise InputError(f"Expected a key and its value, got {line[:60]!r}.", "deck", line=number)
    return deck


def _entry_of(found: re.Match[str], line: int) -> _Entry:
    is_quoted = found["quoted"] is not None
    value = found["quoted"] if is_quoted else found["bare"]
    return _Entry(found["key"], value.strip(), line, is_quoted, has_equals_sign=found["equals"] is not None)


def _enter(deck: Deck, entry: _Entry) -> None:
    key = _SAME_AS.get(entry.key.lower(), entry.key.lower())
    earlier = deck.entries.get(key, entry)
    if earlier.value != entry.value:
        deck.notes.append(f"{entry.key} is set on lines {earlier.line} and {entry.line}. The later value is used.")
    deck.entries[key] = entry
