import contextlib
import sqlite3


def query(path, sql):
    """Gives the first column of a store that may be in use, or nothing while it has no tables."""
    try:
        with contextlib.closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as database:
            return [row[0] for row in database.execute(sql)]
    except sqlite3.OperationalError:
        return []


def create(path, script):
    path.parent.mkdir(exist_ok=True)
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(script)
