"""The .deb of this build, or the one that FIELD2MQTT_PACKAGE names."""

import os
import re
import subprocess

import pytest
from harness.package import build_package
from harness.pages import expect_sound_links

pytestmark = pytest.mark.heavy

# The owner has yet to choose a licence, and to name a maintainer.
OPEN_CHOICES = {"no-copyright-file", "bogus-mail-host", "bogus-mail-host-in-debian-changelog", "root-in-contact"}


@pytest.fixture
def package(tmp_path):
    return os.environ.get("FIELD2MQTT_PACKAGE") or build_package(tmp_path)


def test_lintian_finds_it_hardened_and_without_error(package):
    command = ["lintian", "--display-info", "--fail-on", "none", package]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    tags = re.findall(r"^([EWI]): field2mqtt: (\S+)", report, re.MULTILINE)
    assert ("E", "no-copyright-file") in tags, "with a licence chosen, take it out of OPEN_CHOICES"
    assert {tag for level, tag in tags if level == "E" or tag.startswith("hardening")} <= OPEN_CHOICES, report


def test_the_installed_pages_have_no_broken_link(package, tmp_path):
    subprocess.run(["dpkg-deb", "--extract", package, tmp_path / "root"], check=True)
    expect_sound_links(tmp_path / "root/usr/share/doc/field2mqtt")
