import fcntl
import os
import subprocess
from pathlib import Path

from .process import REPOSITORY
from .waiting import PATIENCE


def install(package, version):
    """Gives the package's folder, fetching it into the build folder the first time."""
    folder = Path(os.environ.get("FIELD2MQTT_BUILD_DIR", REPOSITORY / "build")).resolve() / f"{package}-{version}"
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "install.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "installed").exists():
            command = ["npm", "install", "--prefix", str(folder), "--no-audit", "--no-fund", "--no-package-lock"]
            command += ["--no-update-notifier", "--ignore-scripts", "--omit=optional", f"{package}@{version}"]
            npm = subprocess.run(command, capture_output=True, text=True, timeout=900 * PATIENCE)
            assert npm.returncode == 0, npm.stderr
            (folder / "installed").touch()
    return folder / "node_modules" / package
