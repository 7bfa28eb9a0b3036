"""The alert rules in conf/prometheus."""

import re
import subprocess

from lab.manual import example
from lab.system import LOOPBACK, TOP, free_port, unpacked

RULES = TOP / "conf/prometheus/forsale.yml"


def promtool(*arguments):
    done = subprocess.run([unpacked("usr/bin/promtool"), *arguments], text=True,
                          capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_each_alert_fires_when_it_should():
    cases = TOP / "tests/data/prometheus/alerts.yml"
    assert "SUCCESS" in promtool("test", "rules", cases)
    assert set(re.findall(r"alert: (\w+)", RULES.read_text())) == set(
        re.findall(r"alertname: (\w+)", cases.read_text()))


def test_a_new_daemon_serves_every_series_that_they_name(start_daemon):
    served = start_daemon(metrics_listen=f"{LOOPBACK}:{free_port()}").http("/metrics")
    for name, label in re.findall(r"(forsale_\w+)(?:\{(.*?)\})?", RULES.read_text()):
        assert f"\n{name}" + (label and "{" + label.replace("!", "")) in served


def test_the_manuals_settings_hold_with_our_file_and_without(folder):
    config = folder / "prometheus.yml"
    for share, found in ((TOP / "conf", "4 rules found"), (folder / "gone", "SUCCESS")):
        config.write_text(example("rules.md", "rule_files", {"/usr/share/forsale-milter": share}))
        assert found in promtool("check", "config", config)
