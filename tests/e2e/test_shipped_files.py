import re

import pytest
from harness.package import build_package
from harness.process import REPOSITORY, field2mqtt, run

CONFIGS = [REPOSITORY / "config/config.yaml", REPOSITORY / "docker/demo.yaml", *REPOSITORY.glob("config/examples/*")]


@pytest.mark.parametrize("config", sorted(CONFIGS), ids=lambda path: path.name)
def test_a_shipped_config_is_valid(config):
    checked = field2mqtt("check", "--config", config)
    assert (checked.returncode, checked.stderr) == (0, "")


def test_the_commented_config_is_valid_with_its_examples_switched_on(tmp_path):
    text = re.sub(r"^( *)# (\w+: [^/])", r"\1\2", CONFIGS[0].read_text().replace(" {}", ""), flags=re.MULTILINE)
    (tmp_path / "config.yaml").write_text(text)
    checked = field2mqtt("check", "--config", tmp_path / "config.yaml")
    assert checked.returncode == 0, checked.stderr
    assert "tanks: pine-rb01c1" in checked.stdout


def test_the_man_page_has_every_command_and_option():
    page = (REPOSITORY / "packaging/field2mqtt.1").read_text().replace("\\-", "-")
    commands = re.findall(r"^  (\w+) ", field2mqtt("--help").stdout.partition("Subcommands:")[2], re.MULTILINE)
    assert commands == re.findall(r"^\.SS (\w+)", page, re.MULTILINE)
    for command in commands:
        assert set(re.findall(r"--[\w-]+", field2mqtt(command, "--help").stdout)) <= set(re.findall(r"--[\w-]+", page))


@pytest.mark.heavy
def test_the_package_holds_what_an_installer_needs(tmp_path):
    package = build_package(tmp_path)
    files = {line.split()[-1] for line in run("dpkg-deb", "--contents", package).stdout.splitlines()}
    shipped = [path.relative_to(REPOSITORY / "config") for path in REPOSITORY.glob("config/**/*.*")]
    assert files >= {f"./usr/share/field2mqtt/{path}" for path in shipped}
    assert files >= {"./usr/bin/field2mqtt", "./etc/field2mqtt/config.yaml", "./usr/share/man/man1/field2mqtt.1.gz"}
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    assert all(library in depends for library in ("libc6 (>=", "libpaho-mqtt", "libsqlite3", "libsystemd0"))
