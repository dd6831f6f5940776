"""The outcome of `check` as JUnit XML, which CI services show as tests."""

import re
from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from satvis.base.wording import collapse_warnings, printable
from satvis.reporting.tables.check_lines import check_line, check_rule, check_subject
from satvis.results.checked import CheckedFile, Checks


def junit_xml(result: Checks) -> bytes:
    """Write a suite for each file, and a test case for each check and each file that has none."""
    root = Element("testsuites", name="satvis check")
    for file in result.files:
        _add_checks(root, file)
    for error in result.errors:
        suite = _suite(root, error["path"], elapsed_s=0, tests=1, errors=1)
        case = SubElement(
            suite,
            "testcase",
            classname=_class_name(error["path"]),
            name="is a valid scenario",
            time="0",
        )
        SubElement(case, "error", message=error["message"]).text = error["message"]
    for row in result.skipped:
        suite = _suite(root, row["path"], elapsed_s=0, tests=1, skipped=1)
        case = SubElement(
            suite, "testcase", classname=_class_name(row["path"]), name="has checks", time="0"
        )
        SubElement(case, "skipped", message=f"passed over, as {row['message']}")
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _class_name(path: str) -> str:
    """Jenkins takes what follows the last dot for the class, and the rest for its package."""
    parts = re.split(r"[/\\]", re.sub(r"(?i)\.toml$", "", path))
    return ".".join(["satvis", *(part.replace(".", "_") for part in parts if part.strip("."))])


def _suite(root: Element, name: str, elapsed_s: float, **counts: int) -> Element:
    numbers = {key: str(counts.get(key, 0)) for key in ("tests", "failures", "errors", "skipped")}
    return SubElement(root, "testsuite", {"name": name, "time": f"{elapsed_s:.3f}", **numbers})


def _add_checks(root: Element, file: CheckedFile) -> None:
    failures = sum(not check["passed"] for check in file.checks)
    suite = _suite(root, file.path, file.elapsed_s, tests=len(file.checks), failures=failures)
    # The checks of a file share their analyses, and so their time.
    time = f"{file.elapsed_s / len(file.checks):.3f}"
    uses: Counter[str] = Counter()
    for check in file.checks:
        name = f"{check_subject(check)} {check_rule(check)}"
        # GitLab drops a case whose name repeats.
        uses[name] += 1
        name += f" #{uses[name]}" if uses[name] > 1 else ""
        case = SubElement(suite, "testcase", classname=_class_name(file.path), name=name, time=time)
        if not check["passed"]:
            failure = SubElement(case, "failure", message=check_line(check))
            failure.text = check_line(check)
            if example := check["counterexample"]:
                failure.text += f"\n\nThis scenario shows it:\n\n{example}"

    if file.warnings:
        lines = (f"warning: {printable(text)}\n" for text in collapse_warnings(file.warnings))
        SubElement(suite, "system-err").text = "".join(lines)
