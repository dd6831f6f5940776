"""Output fits the terminal, with no number or word split."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from satvis.reporting.blocks.document import Header
from satvis.reporting.blocks.terminal import table_lines

LONG = "name,lat,lon\nThe Kongsberg station on the plateau above Longyearbyen,48.2,15.4\nUyo,5,7.9"


@pytest.mark.parametrize("width", [80, 100])
@pytest.mark.parametrize(
    "command",
    [
        "validate meo --engine fast --formula mean_s=0.8*overhead_s",
        "estimate iss --data-rate 300",
        "passes walker --days 0.2",
        "passes walker --days 1 --summary --data-rate 900",
        "track walker --days 0.1 --frequency 8200",
    ],
)
def test_commands_fit(command, width, cli, save, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    wide = cli(command, "--stations", save(LONG)).out
    monkeypatch.setenv("COLUMNS", str(width))
    narrow = cli(command, "--stations", save(LONG)).out
    assert max(map(len, narrow.splitlines())) <= width
    assert {word for word in narrow.split() if "." in word[1:-1]} <= set(wide.split())
    assert "Longyearbyen" in narrow


WORDS = st.text("ab1.", min_size=1, max_size=9)


@given(
    st.lists(
        st.tuples(st.lists(WORDS, min_size=1, max_size=4), WORDS, st.sampled_from(["", "a group"])),
        min_size=1,
        max_size=14,
    ),
    st.integers(40, 120),
)
def test_a_table_keeps_every_word_within_the_width(columns, width):
    headers = [Header("key", role="key")] + [Header(" ".join(h), True, g) for h, _, g in columns]
    lines = list(
        table_lines(headers, [["a long name of a row", *(c for _, c, _ in columns)]], width)
    )
    assert max(len(line.rstrip()) for line in lines) <= width
    assert {w for header, cell, _ in columns for w in (*header, cell)} <= set(
        " ".join(lines).split()
    )
