"""The man pages and the shell completion say what the programs say."""

import os
import re
import subprocess

import pytest

from lab import product
from lab.system import BINARIES, TOP


def page(name):
    """As a reader sees it, but without bold, underlining or wrapped lines."""
    text = subprocess.check_output(["mandoc", "-Tascii", "-Owidth=400", f"{name}.in"],
                                   cwd=TOP / "docs/man")
    return re.sub(".\b", "", text.decode())


def options_in(text):
    """Those that head an entry in a list of options."""
    entries = re.findall(r"^ +(-[-\w]+(?:, -[-\w]+)?)", text, re.M)
    return {option for entry in entries for option in entry.split(", ")}


def help_of(*command):
    return product.run(*command, "--help").stdout


def commands():
    return re.findall(r"^  ([a-z]+)  ", help_of("forsale"), re.M)


def settings_in(text):
    return dict(re.findall(r"^ *([a-z_]+) = ?(.*)$", text, re.M))


def defaults():
    return settings_in(product.run("forsale-milter", "-c", "/dev/null", "-t").stdout)


def complete(*words):
    script = ('. conf/completion/forsale.bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
              '_forsale "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
    return set(subprocess.check_output(["bash", "-c", script, "bash", *words], cwd=TOP, text=True,
                                       env={"PATH": f"{BINARIES}:{os.defpath}"}).split())


def test_the_daemon_s_options():
    assert options_in(page("forsale-milter.8")) == options_in(help_of("forsale-milter")) >= {"-t"}


def test_each_command_and_its_options():
    common, own = page("forsale.1").split("\nENVIRONMENT")[0].split("\nCOMMANDS")
    sections = {section.split()[0]: section for section in re.split(r"\n   (?=\w)", own)[1:]}
    assert list(sections) == commands()
    for command, section in sections.items():
        assert options_in(section) == options_in(help_of("forsale", command)) - options_in(common)


def test_each_setting_and_its_default():
    documented = settings_in(page("forsale-milter.conf.5").split("\nEXAMPLES")[0])
    assert documented == defaults() and documented["max_lookups"] == "128"


@pytest.mark.parametrize("words, offered", [
    (("forsale", "l"), {"lookup", "lint"}),
    (("forsale", "scan", "--"), {"--json", "--no-dns", "--assume-listed", "--attached", "--summary",
                                 "--flag", "--help"}),
    (("forsale", "report", "--format", "h"), {"html"}),
    (("forsale", "report", "--flag", "p"), {"pitch", "portfolio"}),
    (("forsale", "lookup", "-o", "dns_"), {"dns_timeout="}),
    (("forsale", "scan", "inbox"), set()),
    (("forsale-milter", "-"), {"-c", "-o", "-t", "-h", "--help", "-V", "--version"}),
])
def test_completion(words, offered):
    assert complete(*words) == offered
