"""XML from strangers, plain or compressed. Nothing that it points to is ever fetched."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from plumbago.errors import PlumbagoError
from plumbago.formats.files import MAX_TEXT_BYTES, decoded, read_bytes

MAX_ENTITY_GROWTH = 64 * 2**20


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _unpacked(path: Path, zip_member: str | None) -> bytes:
    data = read_bytes(path)
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_TEXT_BYTES + 1)
        elif zip_member and data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(zip_member) as member:
                if archive.getinfo(zip_member).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ValueError("it is not deflated")  # zipfile puts no bound on what other methods give
                data = member.read(MAX_TEXT_BYTES + 1)
    except KeyError:
        raise PlumbagoError(f"{path}: is a zip archive without {zip_member}") from None
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise PlumbagoError(f"{path}: is damaged or cut short, and cannot be unpacked: {error}") from None
    return data


def read_markup(path: Path, zip_member: str | None = None) -> Element:
    """Entities that are plain text, as Illustrator writes them, are expanded. Any others are refused."""
    text = decoded(path, _unpacked(path, zip_member))
    if not text.strip():
        raise PlumbagoError(f"{path}: is empty")
    references = text.count("&")

    def check_entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if is_parameter or value is None or "&" in value or len(value) * references > MAX_ENTITY_GROWTH:
            raise PlumbagoError(f"{path}: its XML entity {name!r} is external, nested or too long, and is not read")

    parser = DefusedXMLParser(target=TreeBuilder())
    parser.parser.EntityDeclHandler = check_entity
    try:
        # The text is already decoded, so its declaration has no more to say.
        parser.feed(re.sub(r"\A(\s*)<\?xml\s[^>]*\?>", r"\1", text))
        root: Element = parser.close()
    except (ParseError, DefusedXmlException) as error:
        raise PlumbagoError(f"{path}: is not well-formed XML: {error}") from None
    return root
