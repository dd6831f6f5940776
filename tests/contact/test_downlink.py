"""Data and storage, against a plain simulation in steps of a second on Skyfield's own sky."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EPOCH_S, sampled_sky, tle

import satvis
from satvis.contact import search as summing
from satvis.contact.downlink import Downlink
from satvis.inputs.ground.rates import read_rate_tables
from satvis.inputs.text.files import Document
from satvis.simulation.run.rate_intervals import RateIntervals

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

DAY = 86400
LOW = "passes --altitude 600 --inclination sso --station 48,11 --summary"


def sky(text, station, days):
    """Elevation, azimuth and range in each second, between samples that are 5 s apart."""
    coarse_s = np.arange(0, days * DAY + 5, 5.0)
    elevation, azimuth, distance = sampled_sky(text, station, EPOCH_S + coarse_s)
    columns = elevation, np.unwrap(azimuth, period=360), distance
    return [np.interp(np.arange(0.5, days * DAY), coarse_s, column) for column in columns]


def drained(rates_mbit_s, generation_mbit_s):
    """The peak, and the longest that the data of any second waits for its turn."""
    stored = peak = sent = longest_s = 0.0
    for second, rate in enumerate(rates_mbit_s.tolist(), start=1):
        stored += generation_mbit_s
        leaving = min(stored, rate)
        stored -= leaving
        sent += leaving
        peak = max(peak, stored)
        longest_s = max(longest_s, second - sent / generation_mbit_s)
    return peak, longest_s


@pytest.mark.parametrize("seed", range(4))
def test_against_small_steps(seed, save, monkeypatch):
    # Many small batches, so that all that is carried between them counts.
    monkeypatch.setattr(summing, "_PASSES_AT_ONCE", 1)
    monkeypatch.setattr(
        "satvis.simulation.run.plan._LONGEST_CHUNK_S", {"fast": DAY / 3, "skyfield": DAY / 3}
    )
    random = np.random.default_rng(seed)
    by_range = seed % 2
    elliptical = seed == 3
    rev_day = 4 if elliptical else random.uniform(13, 15.3)
    texts = [
        tle(90001 + k, i=random.uniform(55, 100), node=90 * k, rev_day=rev_day, e=0.4 * elliptical)
        for k in range(2)
    ]
    limits = np.sort(random.uniform(800, 3500, 4) if by_range else random.uniform(0, 60, 4))
    limits *= 6 if elliptical else 1
    rates = random.uniform(5, 200, 4).round()
    header = "range_km" if by_range else "elevation_deg"
    table = "".join(f"{limit},{rate}\n" for limit, rate in zip(limits, rates, strict=True))
    keys = {
        "elements": save("".join(texts), "sets.tle"),
        "stations": random.uniform([40, 0], [65, 30], (3, 2)),
        "horizon": save("azimuth,elevation\n0,2\n180,12\n", "mask.csv"),
        "rate_table": save(f"{header},rate_mbit_s\n{table}", "rates.csv"),
        "min_elevation_deg": 5,
        "min_duration_s": 300,
        "days": 2,
    }

    def best_rates(text):
        offers = []
        for station in satvis.load_scenario(**keys).stations:
            elevation, azimuth, distance = sky(text, station, 2)
            clear = elevation > np.maximum(5, np.interp(azimuth, [0, 180], [2, 12], period=360))
            run = np.cumsum(np.diff(clear, prepend=False))
            usable = clear & (np.bincount(run)[run] >= 300)
            rate = np.append(0, rates)[np.searchsorted(limits, elevation)]
            if by_range:
                rate = np.append(rates, 0)[np.searchsorted(limits, distance)]
            offers.append(rate * usable)
        return np.max(offers, axis=0)

    truths = [best_rates(text) for text in texts]
    generation_mbit_s = 0.9 * min(truth.mean() for truth in truths)
    result = satvis.contacts(satvis.load_scenario(**keys, generation_rate_mbit_s=generation_mbit_s))
    for row, truth in zip(result.network, truths, strict=True):
        days_mbit = truth.reshape(2, DAY).sum(axis=1)
        assert row["data_mbit_per_day"] == pytest.approx(days_mbit.mean(), rel=0.005)
        assert row["worst_day_mbit"] == pytest.approx(days_mbit.min(), rel=0.005)
        found = row["peak_storage_mbit"], row["max_latency_s"]
        assert found == pytest.approx(drained(truth, generation_mbit_s), rel=0.01)


@given(
    st.lists(st.tuples(st.integers(0, 1), st.integers(0, 90), st.integers(1, 10)), max_size=12),
    st.floats(0.1, 12),
)
def test_the_store_is_exact_on_any_contacts(contacts, generation_mbit_s):
    scenario = satvis.load_scenario(
        "iss", data_rate_mbit_s=10, generation_rate_mbit_s=generation_mbit_s, days=1
    )
    group, start_s, length_s = np.reshape(contacts, (-1, 3)).astype(int).T
    link = Downlink(scenario, [[(EPOCH_S, EPOCH_S + 100)]] * 2)
    spans = RateIntervals(
        np.arange(len(group)), 0 * group + 10.0, EPOCH_S + start_s, EPOCH_S + start_s + length_s
    )
    link.add(group, spans, np.inf)
    for k in range(2):
        rates = np.zeros(100)
        for _, first, length in (contact for contact in contacts if contact[0] == k):
            rates[first : first + length] = 10
        assert link.peak_mbit[k] == pytest.approx(drained(rates, generation_mbit_s)[0], abs=1e-6)


def test_memory_stays_flat(save, monkeypatch):
    monkeypatch.setattr(summing, "_PASSES_AT_ONCE", 200)
    keys = {"rate_table": save("elevation_deg,rate_mbit_s\n5,1\n30,9\n"), "min_elevation_deg": 5}
    peaks = []
    for days in (1, 24, 160):
        scenario = satvis.load_scenario("sso", **keys, generation_rate_mbit_s=0.01, days=days)
        tracemalloc.start()
        satvis.contacts(scenario)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.25 * peaks[1]


def test_a_backlog_is_said_first_and_has_no_size(cli, save):
    text = 'version = 1\n[[checks]]\nquantity = "peak_storage_mbit"\nat_most = 1e11\n'
    command = f"{LOW} --data-rate 10 --generation-rate 1"
    (row,) = cli(f"{command} --format json").json["network"]
    assert row["backlog_mbit_per_day"] == pytest.approx(DAY - 10 * row["contact_s_per_day"])
    assert row["peak_storage_mbit"] is None and row["max_latency_s"] is None
    outcome = cli(command, save(text))
    first = " ".join(outcome.out.split("\n- ")[1].split())
    assert f"grows without end, by {row['backlog_mbit_per_day'] / 8000:.2f} GB a day" in first
    assert outcome.status == 1 and "FAILED: peak_storage_mbit" in outcome.out
    assert cli(f"{LOW} --data-rate 100 --generation-rate 1", save(text)).status == 0


def test_the_report_sets_the_textbook_beside_the_store(cli, tmp_path):
    command = f"{LOW} --data-rate 100 --generation-rate 4.45 --days 30 --format json --out"
    (row,) = cli(command, tmp_path).json["network"]
    assert row["textbook_storage_mbit"] == pytest.approx(4.45 * row["longest_gap_s"])
    error_pct = 100 * (row["textbook_storage_mbit"] / row["peak_storage_mbit"] - 1)
    page = (tmp_path / "report.md").read_text()
    assert error_pct < -1 and f"| {error_pct:+.1f} |" in page and "![store]" in page


@pytest.mark.parametrize(
    ("text", "by", "limits", "rates"),
    [
        (
            "Min elevation [deg];Data rate (kbps)\n30;2500\n5;500,5\n",
            "elevation_deg",
            (5, 30),
            (0.5005, 2.5),
        ),
        (
            "# ours\nRATE_GBIT_S\trange_m\n1\t9e5\n0.5\t2e6\n0.5\t2e6\n",
            "range_km",
            (2000, 900),
            (500, 1000),
        ),
    ],
)
def test_a_rate_table_is_read_like_any_other(text, by, limits, rates):
    table = read_rate_tables(Document("rates", text))[""]
    assert (table.by, table.limits) == (by, limits)
    assert table.rates_mbit_s == pytest.approx(rates)


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("elevation_deg,rate_mbit_s\n5,10\n5,20\n", "", "line 3: elevation_deg 5 has the rates"),
        ("elevation_deg,rate_mbit_s\n5,-10\n", "", "line 2: rate: -10 is out of range"),
        ("elevation_deg,rate_mbit_s\n5,10\n", "--data-rate 5", "exclude each other"),
        ("elevation_deg,rate (MB)\n5,10\n", "", "its unit does not fit"),
        ('range_km,rate_mbit_s\n"2,000",2.5\n', "", "line 2: '2,000' is ambiguous"),
        ("range_km;rate_mbit_s\n900;1.200\n2000;2,5\n", "", "'1.200' is ambiguous"),
        ("elevation;code;kbps\n10;0,5;100.000\n", "", "'100.000' is ambiguous"),
        ("5,10\n", "", "no header line"),
        ("elevation_deg,rate_mbit_s\n", "", "no row has a rate"),
    ],
)
def test_refusals(text, flags, words, cli, save):
    outcome = cli(f"{LOW} {flags} --rate-table", save(text))
    assert outcome.status == 2 and words in outcome.err


def test_a_store_needs_a_link(cli):
    assert "needs a link" in cli(f"{LOW} --generation-rate 1").err


@pytest.mark.parametrize(
    "command", ["passes --summary", "validate", "trade --vary altitude_km=600"]
)
@pytest.mark.parametrize(("days", "warned"), [(0.5, True), (1, False)])
def test_a_window_under_a_day_sizes_no_store(command, days, warned, cli, save):
    plan = save(cli("scenarios downlink").out.replace("mission_days", "# "), "plan.toml")
    assert ("too short to size a store" in cli(f"{command} --days {days}", plan).err) == warned
