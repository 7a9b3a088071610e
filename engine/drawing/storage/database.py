"""A document's SQLite file: opening it, locking it, and saying plainly what went wrong."""

import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from plumbago.drawing.storage.schema import check_schema, stored_bytes
from plumbago.errors import PlumbagoError
from plumbago.formats.files import is_file, unreadable

SUFFIX = ".plumbago"
VERSION = 3
APPLICATION_ID = int.from_bytes(b"Plmb")
LOCK_PATIENCE_S = 0.3
SMALL_BYTES = 64 * 2**20
"""A document up to this size is checked through when opened, and a reader takes it into memory and lets go of it."""
_JOURNAL_MARK = bytes.fromhex("d9d505f920a163d7")


class InUseError(PlumbagoError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path}: is open in another program; close it there first, or work on a copy")


def check_name(path: Path) -> None:
    if path.suffix.lower() != SUFFIX:
        raise PlumbagoError(f"{path}: a drawing's name must end in {SUFFIX}")


def damaged(path: Path, cause: object) -> PlumbagoError:
    return PlumbagoError(f"{path}: is damaged: {cause}")


def _code(error: sqlite3.Error) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 255


def unwritten(path: Path, error: sqlite3.Error) -> PlumbagoError:
    causes = {
        sqlite3.SQLITE_FULL: "the disk is full",
        sqlite3.SQLITE_IOERR: "the disk is full or failing, or the file has reached a limit on its size",
        sqlite3.SQLITE_CANTOPEN: "its folder is full, read-only or gone",
        sqlite3.SQLITE_CORRUPT: "it is damaged",
    }
    return PlumbagoError(f"{path}: cannot be written: {causes.get(_code(error), error)}")


def _check_companions(path: Path) -> None:
    """SQLite opens the files beside a database by itself, and deletes any other that the end of a journal names."""
    for ending in ("-journal", "-wal", "-shm"):
        with suppress(OSError):
            facts = (companion := Path(f"{path.resolve()}{ending}")).lstat()
            is_foreign = not stat.S_ISREG(facts.st_mode)
            if ending == "-journal" and not is_foreign:
                with companion.open("rb") as file:
                    file.seek(max(facts.st_size - len(_JOURNAL_MARK), 0))
                    is_foreign = file.read() == _JOURNAL_MARK
            if is_foreign:
                raise PlumbagoError(f"{path}: {companion.name} beside it was not left by Plumbago; move that away")


def _connect(path: Path, patience_s: float = LOCK_PATIENCE_S) -> sqlite3.Connection:
    """Only SQLite may open the file: on POSIX, closing any other descriptor of it would drop this process's locks."""
    # Even a reader asks to write, so that SQLite can roll back what a crash left half done.
    address = f"{path.resolve().as_uri()}?mode=rw"
    _check_companions(path)
    database = sqlite3.connect(address, patience_s, uri=True, isolation_level=None, check_same_thread=False)
    database.executescript("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")
    return database


def version_of(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def _lock_and_check(database: sqlite3.Connection, path: Path, writable: bool) -> None:
    if writable:  # the lock is then kept between transactions
        database.execute("PRAGMA locking_mode = EXCLUSIVE")
    database.execute("BEGIN EXCLUSIVE" if writable else "BEGIN")
    if database.execute("PRAGMA application_id").fetchone() != (APPLICATION_ID,):
        raise PlumbagoError(f"{path}: is not a Plumbago drawing")
    if (version := version_of(database)) > VERSION:
        raise PlumbagoError(
            f"{path}: has format version {version}, and this Plumbago reads up to {VERSION}; upgrade it"
        )
    if path.stat().st_size < stored_bytes(database):
        raise damaged(path, "its end is missing")
    check_schema(database)
    if writable:
        database.executescript("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = OFF")


def open_database(path: Path, writable: bool, patience_s: float = LOCK_PATIENCE_S) -> sqlite3.Connection:
    """Until it is closed, a writer keeps everyone else out, and a reader keeps writers out."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise ValueError("it is not a file")
        if not os.access(path, os.R_OK):
            raise ValueError("Permission denied")
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    database = None
    try:
        database = _connect(path, patience_s)
        _lock_and_check(database, path, writable)
    except BaseException as error:
        if database:
            database.close()
        if not isinstance(error, sqlite3.Error):
            raise
        if _code(error) == sqlite3.SQLITE_BUSY:
            raise InUseError(path) from None
        if _code(error) == sqlite3.SQLITE_NOTADB:
            raise PlumbagoError(f"{path}: is not a Plumbago drawing") from None
        if _code(error) == sqlite3.SQLITE_READONLY:
            raise PlumbagoError(f"{path}: was being written when its program ended; make it writable") from None
        if _code(error) in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL):
            raise PlumbagoError(f"{path}: cannot be read: {error}") from None
        raise damaged(path, error) from None
    return database


def in_memory(database: sqlite3.Connection) -> sqlite3.Connection:
    """A copy. The original is closed."""
    with closing(database):
        copy = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
        database.backup(copy)
    return copy


def new_database(pending: Path) -> sqlite3.Connection:
    """In an empty file that nothing relies on yet."""
    database = _connect(pending)
    database.executescript(
        f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; "
        f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}"
    )
    return database


def journal_of(path: Path) -> Path:
    """Where SQLite keeps what it needs to take back a write that a crash cuts short."""
    return path.resolve().with_name(f"{path.resolve().name}-journal")


@contextmanager
def keeping_writers_from(path: Path) -> Iterator[None]:
    """Raises if one has it already. A file that is missing, or no database, has none."""
    database = None
    try:
        try:
            if is_file(path):
                database = _connect(path)
                database.execute("BEGIN")
                version_of(database)
        except sqlite3.Error as error:
            if _code(error) == sqlite3.SQLITE_BUSY:
                raise InUseError(path) from None
        yield
    finally:
        if database:
            with suppress(sqlite3.Error):
                database.close()
