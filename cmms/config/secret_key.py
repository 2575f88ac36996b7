"""Each installation's own secret key."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path


def stored_secret_key(data_dir: Path) -> str:
    """Read the key from the data folder, making it on first use."""
    path = data_dir / "secret-key"
    if not path.exists():
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=data_dir)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(48))
        # Of processes that start together, one link wins and all read the same whole key.
        with contextlib.suppress(FileExistsError):
            try:
                path.hardlink_to(draft)
            except PermissionError:  # a file system without links
                Path(draft).rename(path)
        Path(draft).unlink(missing_ok=True)
    return path.read_text(encoding="ascii").strip()
