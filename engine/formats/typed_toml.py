"""TOML as people type it in Notepad or Word. Each line keeps its number, and valid values keep their meaning."""

import json
import re
import tomllib
from collections.abc import Iterator

from plumbago.errors import PlumbagoError
from plumbago.formats.rows import MAY_BE_THOUSANDS, without_fences

KEYS_OF_POINTS = ("outline", "points", "window")
"""In their lists, a comma between digits joins an x to a y."""

_STRING = r'''"""(?:[^\\]|\\[\s\S])*?(?:"{3,5}|\Z)|\'\'\'[\s\S]*?(?:'{3,5}|\Z)|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+\''''
_DOUBLE, _SINGLE = '"\u201c\u201d\u201e\u00ab\u00bb', "'\u2018\u2019\u201a"
_MINUS = str.maketrans("\u2212\u2013", "--")
_NUMBER = re.compile(r"([+-]?)(?=[.,]?\d)(\d*)(?:([.,])(\d*))?([eE][+-]?\d+)?")
_TOKEN = re.compile(
    rf"""(?P<string>{_STRING})
    |(?P<unclosed>"[^"\n]*+".*)
    |(?P<curly>[{_DOUBLE}][^{_DOUBLE}\n]*+[{_DOUBLE}]|[{_SINGLE}][^{_SINGLE}\n]*+[{_SINGLE}])
    |(?P<comment>\#.*)
    |(?P<key>[\w.-]++[^\S\n]*+=)
    |(?P<numbers>\[[-+\u2212\u2013\d\s.,;eE]*+\])
    |(?P<decimal>(?<==)[^\S\n]*+[-+\u2212\u2013]?\d++,\d++)
    |(?P<word>[-+\u2212\u2013\w.]++)
    |(?P<other>[\s\S])""",
    re.X,
)
_HEADER = re.compile(r"(\[\[?[\w\s.\"'-]+\]\]?)\s*(#.*)?")
_KEY = re.compile(r"""(?![^\S\n]*+//)((?:[\w./-]|[^\S\n]|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')++)=[^\S\n]*+""")
_VERSION = re.compile(r"^[^\S\n]*+version[^\S\n]*+=", re.I | re.M)
_DOUBTFUL = re.compile(rf"{_STRING}|#.*|(?<!\w)(?P<key>\w++)[ \t]*+=|(?P<list>\[[-+\d, ]++\])")


def _is_value(text: str) -> bool:
    try:
        tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return False
    return True


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _key(text: str) -> str:
    """One of several words is quoted, so that it is refused by name."""
    key = " ".join(text.lower().split())
    return key if re.fullmatch(r"[\w.-]+", key, re.A) or re.search(r"[.\"']", key) else _quoted(key)


def _scalar(text: str, has_decimal_commas: bool = False) -> str:
    """A number or a truth value in TOML's spelling; anything else as it is."""
    if text.lower() in ("true", "false"):
        return text.lower()
    if not (number := _NUMBER.fullmatch(plain := text.translate(_MINUS))):
        return text
    if MAY_BE_THOUSANDS.fullmatch(plain) and not has_decimal_commas:
        raise PlumbagoError(f"the comma in {text} may mark decimals or thousands; use a point or none")
    sign, whole, mark, fraction, exponent = number.groups("")
    return f"{sign}{whole or 0}{f'.{fraction or 0}' if mark else ''}{exponent}"


def _numbers(text: str, key: str) -> str:
    """Where semicolons part a list's numbers, commas mark decimals."""
    if ";" in text and key.rpartition(".")[2] not in KEYS_OF_POINTS and not re.search(r"\.|,\D", text):
        text = re.sub(r"[^\s;\[\]]+", lambda number: _scalar(number[0], True), text)
    else:
        text = re.sub(r"[^\s,;\[\]]+", lambda number: _scalar(number[0]), text)
    return re.sub(r"[^\S\n]", " ", text.replace(";", ","))


def _token(kind: str | None, text: str, key: str) -> str:
    match kind:
        case "string":  # a Windows path has backslashes that escape nothing
            return text if "\\" not in text or "\n" in text or _is_value(text) else _quoted(text[1:-1])
        case "curly":
            return _quoted(text[1:-1].strip() if text[0] == "\u00ab" else text[1:-1])
        case "key":
            return f"{_key(text[:-1])} ="
        case "numbers":
            return _numbers(text, key)
        case "decimal" | "word":
            return _scalar(text.strip())
    return " " if text.isspace() and text != "\n" else text


def _value(text: str, start: int, key: str) -> tuple[str, int]:
    """The value that starts there, and where its last line ends."""
    if text[start] not in f"[{{{_DOUBLE}{_SINGLE}":
        end = text.index("\n", start)
        is_colour = re.match(r"#([0-9a-f]{3}){1,2}\b", text[start:end], re.I)
        typed = ("#" * bool(is_colour) + text[start + bool(is_colour) : end].partition("#")[0]).strip().rstrip(";")
        value = _scalar(typed)
        return value if not value or _is_value(value) else _quoted(typed), end
    parts, depth = list[str](), 0
    for token in _TOKEN.finditer(text, start):
        if token[0] == "\n" and depth <= 0:
            return "".join(parts), token.start()
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        key = _key(token[0][:-1]) if token.lastgroup == "key" else key
        parts.append("," * (depth > 0) if token[0] == ";" else _token(token.lastgroup, token[0], key))
    return "".join(parts), len(text)


def _statements(text: str) -> Iterator[str]:
    version, start = _VERSION.search(text), 0
    title_end = version.start() if version else 0
    while start < len(text):
        end = text.index("\n", start)
        line, key = text[start:end].strip(), _KEY.match(text, start)
        if start < title_end and not (key and len(key[1].split()) == 1):
            yield ""
        elif header := _HEADER.fullmatch(line):
            yield " ".join(header[1].lower().split())
        elif key:
            try:
                value, end = _value(text, key.end(), name := _key(key[1]))
            except PlumbagoError as error:
                number = text.count("\n", 0, start) + 1
                raise PlumbagoError(f"line {number}: {error}") from None
            yield f"{name} = {value}"
        else:
            yield "" if line.startswith(("#", ";", "//")) else line
        start = end + 1


def mended(text: str) -> str:
    """What cannot be understood is left for the parser to refuse. A title is whatever stands above the version."""
    return "\n".join(_statements(without_fences(text) + "\n"))


def doubtful_list(text: str) -> tuple[int, str] | None:
    """The line and text of the first list such as [0,5, 1,5], which is valid but may not be meant as four numbers."""
    key = ""
    for found in _DOUBTFUL.finditer(text) if re.search(r"\d,\d", text) else ():
        key, items = found["key"] or key, re.split(", +", found["list"] or "")
        if key not in KEYS_OF_POINTS and len(items) > 1 and max(item.count(",") for item in items) == 1:
            return text.count("\n", 0, found.start()) + 1, found[0]
    return None
