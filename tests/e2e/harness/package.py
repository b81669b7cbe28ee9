import os
import subprocess
from pathlib import Path

from .process import REPOSITORY

BUILD_DIR = Path(os.environ.get("FIELD2MQTT_BUILD_DIR", REPOSITORY / "build"))


def build_package(folder, revision=1):
    command = [REPOSITORY / "scripts/package.sh", BUILD_DIR, folder, str(revision)]
    return Path(subprocess.check_output(command, text=True).strip())
