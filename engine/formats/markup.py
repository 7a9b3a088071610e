"""XML from strangers, plain or compressed. Nothing that it points to is ever fetched."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import IO, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import blaming
from plumbago.formats.files import MAX_TEXT_BYTES, decoded, read_bytes

MAX_ELEMENTS, MAX_ATTRIBUTES, MAX_LEVELS = 2_000_000, 20_000_000, 256
MAX_DEFINED_LENGTH, MAX_DEFAULTS, MAX_ENTITY_GROWTH = 2048, 100, 64 * 2**20
"""Characters in a namespace or an entity; attributes that a DTD declares; characters that all entities add."""
NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_PREAMBLE = re.compile(r"(?:[^<]++|<!--.*?-->)*+(?:<\?xml\s[^>]*+>|(?=<))", re.DOTALL | re.IGNORECASE)
_DECLARED = re.compile(rb"""<\?xml\s[^>]*?encoding\s*=\s*["']([\w-]{1,40})""", re.IGNORECASE)
_CODE_PAGES = ("iso8859", "cp", "mac", "koi8", "shift_jis", "euc", "gb", "big5", "tis")
_NAMESPACE_OR_STYLE = re.compile(r"\s*+([\w-]++\s*+:[^&<]*+)?")
_SAVE_AGAIN = "save it again without entities, as Inkscape's Plain SVG is"


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def word_in(element: Element, attribute: str, default: str = "") -> str:
    return element.get(attribute, default).strip().lower()


def with_decimal_point(number: str) -> str:
    """For text that can only be one number, so that a comma separates nothing."""
    if re.match(r"\s*+[-+]?[1-9]\d{0,2},\d{3}(?!\d)", number):
        raise PlumbagoError(f"the comma in {number[:40]!r} may mark decimals or thousands; write a point, or nothing")
    return number.replace(",", ".")


def _unpacking(data: bytes, zip_member: str) -> IO[bytes] | gzip.GzipFile:
    if not data.startswith(b"PK"):
        return gzip.GzipFile(fileobj=io.BytesIO(data))
    archive = zipfile.ZipFile(io.BytesIO(data))
    if archive.getinfo(zip_member).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is not deflated")  # zipfile puts no bound on what other methods give
    return archive.open(zip_member)


def _unpacked(path: Path, zip_member: str) -> bytes:
    """It is measured before it is kept, so that a bomb costs no memory."""
    data, size = read_bytes(path), 0
    if not (data.startswith(b"\x1f\x8b") or (zip_member and data.startswith(b"PK"))):
        return data
    try:
        with _unpacking(data, zip_member) as stream:
            while size <= MAX_TEXT_BYTES and (part := stream.read(2**20)):
                size += len(part)
            if size <= MAX_TEXT_BYTES:
                stream.seek(0)
                return stream.read(size)
    except KeyError:
        raise PlumbagoError(f"{path}: is a zip archive without {zip_member}") from None
    except (OSError, EOFError, ValueError, OverflowError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise PlumbagoError(f"{path}: is damaged or cut short, and cannot be unpacked: {error}") from None
    raise PlumbagoError(f"{path}: is larger than the limit of {MAX_TEXT_BYTES >> 20} MiB once unpacked")


def _from_code_page(data: bytes) -> bytes:
    """Editors save as UTF-8 and leave the declaration as it was, so it is believed only of what is not UTF-8."""
    if not data.isascii() and (declared := _DECLARED.search(data[:4096])):
        try:
            data.decode()
        except UnicodeDecodeError:
            with suppress(LookupError, UnicodeError):
                if (name := codecs.lookup(declared[1].decode()).name).startswith(_CODE_PAGES):
                    return data.decode(name).encode()
    return data


class _Parser:
    """expat reads no external entity or DTD unless it is given a handler that does."""

    def __init__(self, text: str, mixed_case: Iterable[str], styles_by_entity: bool) -> None:
        self._text, self._styles_by_entity, self._tree = text, styles_by_entity, TreeBuilder()
        self._spellings, self._name = {name.lower(): name for name in mixed_case}, cache(self._spelt)
        self._levels = self._attributes = self._defaults = self._growth = 0

    def _spelt(self, name: str) -> str:
        space, brace, local = name.rpartition("}")
        return f"{'{' * bool(brace)}{space}{brace}{self._spellings.get(local.lower(), local.lower())}"

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._levels, self._attributes = self._levels + 1, self._attributes + len(attributes)
        if self._levels > MAX_LEVELS:
            raise PlumbagoError(f"its elements are nested past the limit of {MAX_LEVELS} levels of nesting")
        if self._attributes > MAX_ATTRIBUTES:
            raise PlumbagoError(f"holds more than the limit of {MAX_ATTRIBUTES:,} attributes")
        self._tree.start(self._name(tag), {self._name(name): value for name, value in attributes.items()})

    def _end(self, tag: str) -> None:
        self._levels -= 1
        self._tree.end(self._name(tag))

    def _namespace(self, _: str | None, address: str | None) -> None:
        if len(address or "") > MAX_DEFINED_LENGTH:
            raise PlumbagoError(f"has a namespace longer than the limit of {MAX_DEFINED_LENGTH} characters")

    def _default(self, *_: object) -> None:
        self._defaults += 1
        if self._defaults > MAX_DEFAULTS:
            raise PlumbagoError(f"its DTD declares more than the limit of {MAX_DEFAULTS} attributes")

    @cached_property
    def _references(self) -> Counter[str]:
        return Counter(match[1] for match in re.finditer(r"&([^&;\s]++);", self._text))

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if not self._styles_by_entity:
            raise PlumbagoError("declares XML entities, which are not expanded; write their text in their place")
        if is_parameter or value is None or not _NAMESPACE_OR_STYLE.fullmatch(value):
            fault = "is external, nested, or neither a namespace nor a style"
            raise PlumbagoError(f"its XML entity {name[:40]!r} {fault}, and is not expanded; {_SAVE_AGAIN}")
        self._growth += len(value) * self._references[name]
        if len(value) > MAX_DEFINED_LENGTH or self._growth > MAX_ENTITY_GROWTH:
            limits = f"{MAX_DEFINED_LENGTH} characters each and {MAX_ENTITY_GROWTH >> 20} MiB in all"
            raise PlumbagoError(f"its XML entity {name[:40]!r} passes the limits of {limits}; {_SAVE_AGAIN}")

    def _entity_in_text(self, name: str, _: bool) -> NoReturn:
        raise PlumbagoError(f"its text holds the XML entity {name[:40]!r}, which is not expanded; write it out")

    def root(self) -> Element:
        parser = expat.ParserCreate(namespace_separator="}")
        parser.buffer_text = parser.specified_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartNamespaceDeclHandler = self._tree.data, self._namespace
        parser.EntityDeclHandler, parser.AttlistDeclHandler = self._entity, self._default
        parser.DefaultHandler = lambda _: None  # having one is what stops expat from expanding entities in text
        parser.SkippedEntityHandler = self._entity_in_text
        try:
            parser.Parse(self._text, True)
        except expat.ExpatError as error:
            raise PlumbagoError(f"is not well-formed XML: {error}") from None
        return self._tree.close()


def read_markup(
    path: Path, mixed_case: Iterable[str] = (), *, zip_member: str = "", styles_by_entity: bool = False
) -> Element:
    """Names of elements and attributes come in lower case, or as they are spelt in `mixed_case`.

    `styles_by_entity` lets an attribute name a namespace or a style by an entity, as Illustrator's do.
    """
    text = decoded(path, _from_code_page(_unpacked(path, zip_member)))
    with blaming(path):
        if not text or text.isspace():
            raise PlumbagoError("is empty")
        if text.count("<") - text.count("</") > MAX_ELEMENTS:
            raise PlumbagoError(f"holds more than the limit of {MAX_ELEMENTS:,} elements")
        if preamble := _PREAMBLE.match(text):  # a title and the declaration go, and their lines stay for messages
            text = "\n" * preamble[0].count("\n") + text[preamble.end() :]
        return _Parser(text, mixed_case, styles_by_entity).root()
