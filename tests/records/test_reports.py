import csv
import json
import os
from xml.etree import ElementTree

import pytest

from records_support import MONO, with_room_for

SOAK = (*MONO, "soak", "1s", "--pattern", "all-on")
ALL_FORMATS = ("--report", "r.txt", "--report", "r.JSON", "--junit", "junit", "--csv", "table")


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def suite_of(path):
    return ElementTree.parse(path).find("testsuite")


def properties_of(path):
    return {entry.get("name"): entry.get("value") for entry in suite_of(path).iter("property")}


def test_every_format_says_where_it_came_from(oledrig, tmp_path):
    printed = oledrig.json(*SOAK, "--tcycle", 400, "--serial", "A7", "--operator", "QA1", *ALL_FORMATS)
    assert json.loads((tmp_path / "r.JSON").read_text()) == printed
    expected = {"device": "sim", "simulated": "true", "panel": "usmp-p010", "bus": "8080", "tcycle_ns": "400",
                "oledrig_version": printed["version"], "protocol_version": "1", "time": printed["time"],
                "serial": "A7", "operator": "QA1", "format_version": "1", "verdict": "pass"}
    for fields in [properties_of(tmp_path / "junit"), *rows_of(tmp_path / "table")]:
        assert {key: fields[key] for key in expected} == expected
    for fact in ["sim (simulated", "usmp-p010", "400 ns", printed["version"], printed["time"], "A7", "PASS"]:
        assert fact in (tmp_path / "r.txt").read_text()


def test_junit_counts_its_cases(oledrig, tmp_path):
    oledrig(*MONO, "inspect", "--report", "r.xml", stdin=b"p\n2\n", status=1)
    suite = suite_of(tmp_path / "r.xml")
    assert [suite.get(key) for key in ("tests", "failures", "skipped", "errors")] == ["17", "1", "15", "0"]
    assert suite.find("testcase[@name='all-off']/failure").get("message") == "missing-line (major)"


def test_a_run_without_a_verdict_is_not_green_in_junit(oledrig, tmp_path):
    oledrig(*MONO, "inspect", "--junit", "junit", status=2)
    assert suite_of(tmp_path / "junit").find("testcase/error").get("message") == (
        "the verdict is incomplete; all-on: not answered")


def test_tables_have_the_cause_and_the_suspects(oledrig, tmp_path):
    oledrig(*MONO, "test", "--fault", "short:d2,wr", *ALL_FORMATS, status=1)
    for fields in [properties_of(tmp_path / "junit"), *rows_of(tmp_path / "table")]:
        assert (fields["cause"], fields["suspects"]) == ("short", "d2 wr")


def test_a_violation_fails_the_report(oledrig, tmp_path):
    oledrig(*SOAK, "--tcycle", 280, "--csv", "table", status=1)
    row = rows_of(tmp_path / "table")[-1]
    assert (row["name"], row["verdict"]) == ("bus-rules", "fail") and "tcycle" in row["detail"]


def test_users_text_stays_text(oledrig, tmp_path):
    serial = os.fsdecode(b'=1+1,"<a&b>\n\x1b[2J\xff\xc2\x9b\xef\xbf\xbf\xc3\xa9')
    shown = '=1+1,"<a&b>\\x0a\\x1b[2J\ufffd\\xc2\\x9b\\xef\\xbf\\xbf\xe9'
    done = oledrig(*SOAK, "--serial", serial, "--operator", " @x", *ALL_FORMATS)
    saved = json.loads((tmp_path / "r.JSON").read_text())
    assert saved["serial"] == '=1+1,"<a&b>\n\x1b[2J\ufffd\x9b\uffff\xe9'
    assert properties_of(tmp_path / "junit")["serial"] == shown
    row = rows_of(tmp_path / "table")[0]
    assert (row["serial"], row["operator"]) == ("'" + shown, "' @x")
    assert shown in done.stdout and shown in (tmp_path / "r.txt").read_text()


@pytest.mark.parametrize("files", [["--csv", "no/such/folder"], ["--csv", "."], ["--junit", "./old"]])
def test_a_bad_report_path_is_refused_before_the_run(oledrig, tmp_path, files):
    (tmp_path / "old").write_text("kept")
    assert oledrig(*SOAK, "--report", "old", *files, status=2).stdout == ""
    assert (tmp_path / "old").read_text() == "kept"


def test_a_full_disk_turns_a_pass_into_an_error_everywhere(oledrig, tmp_path):
    report = oledrig.json(*SOAK, "--report", "r.json", "--csv", "/dev/full", status=2)
    assert report["verdict"] == json.loads((tmp_path / "r.json").read_text())["verdict"] == "error"


@pytest.mark.parametrize("name", ["r.txt", "r.json", "r.xml", "r.csv"])
def test_a_report_that_does_not_fit_leaves_the_older_one(oledrig, tmp_path, name):
    (tmp_path / name).write_text("kept")
    assert with_room_for(100, oledrig, *SOAK, "--report", name)["verdict"] == "error"
    assert os.listdir(tmp_path) == [name] and (tmp_path / name).read_text() == "kept"
