"""A year and month stand in for the sunspot number. The files here are invented, in their publishers' layouts."""

import calendar
import io
import json
import random
import zipfile
from datetime import UTC, datetime

import pytest

from app.calculations.hf.common.solar import solar_of_month
from app.datasets.store import install
from app.domain.errors import RefusalError
from tests.support import SHARED, codes, example, needs_shared, refusal, run

_RNG = random.Random(5)
MONTHS = [(year, month) for year in (2021, 2022, 2023) for month in range(1, 13)]
MEANS = [_RNG.randrange(60, 140) for _ in MONTHS]
SMOOTHED = [
    round((sum(MEANS[at - 5 : at + 6]) + (MEANS[at - 6] + MEANS[at + 6]) / 2) / 12, 1) if 6 <= at < 30 else -1
    for at in range(36)
]
JUNE_2022 = SMOOTHED[17]
DAYS = [
    (year, month, day + 1, mean)
    for (year, month), mean in zip(MONTHS, MEANS, strict=True)
    for day in range(calendar.monthrange(year, month)[1])
]


def silso(values, delimiter):
    return "".join(
        delimiter.join([str(year), f"{month:02}", f"{year + month / 12 - 0.04:.3f}", f"{value:6.1f}", " 9.1", " 900"])
        + (" *\n" if delimiter == " " else ";0\n")
        for (year, month), value in zip(MONTHS, values, strict=True)
    )


def predictions(year, number=87):
    return "".join(f"{year} {month:02}  {year}.{80 * month:03} :  {number:5.1f}   5.8\n" for month in range(1, 13))


OBSERVED = {
    "SILSO monthly": silso(MEANS, " "),
    "SILSO monthly CSV": silso(MEANS, ";"),
    "SILSO smoothed": silso(SMOOTHED, " "),
    "SILSO smoothed, cut": "".join(silso(SMOOTHED, ";").splitlines(keepends=True)[6:30]),
    "SILSO with headings and decimal commas": "Year;Month\n" + silso(MEANS, ";").replace(".", ","),
    "NOAA": json.dumps(
        [
            {"time-tag": f"{year}-{month:02}", "ssn": mean, "smoothed_ssn": smoothed, "observed_swpc_ssn": 300}
            for (year, month), mean, smoothed in zip(MONTHS, MEANS, SMOOTHED, strict=True)
        ]
    ),
    "CelesTrak": "DATATYPE CssiSpaceWeather\nBEGIN OBSERVED\n"
    + "".join(f"{year} {month:02} {day:02}{'':78}{number:4} 150.0\n" for year, month, day, number in DAYS)
    + f"END OBSERVED\nBEGIN MONTHLY_PREDICTED\n2024 01 01{'':78}  87 150.0\nEND MONTHLY_PREDICTED\n",
    "CelesTrak CSV": "DATE,BSRN,ISN,F10.7_OBS,F10.7_DATA_TYPE\n"
    + "".join(f"{year}-{month:02}-{day:02},2600,{number},150.0,OBS\n" for year, month, day, number in DAYS)
    + "2024-01-01,2600,87,150.0,PRM\n",
}


def request(year, month=6):
    return example("hf/network", sunspot_number=None, year=year, month=month)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("layout", OBSERVED)
def test_every_layout_gives_the_smoothed_number_on_the_classic_scale(layout, encoding):
    install("download", OBSERVED[layout].replace("\n", "\r\n").encode(encoding))
    solar = solar_of_month(2022, 6)
    assert (solar.r12, solar.basis, solar.caveats) == (pytest.approx(JUNE_2022 / 1.45, abs=0.05), "observed", ())


@pytest.mark.parametrize(
    "text",
    [
        predictions(2024),
        "2024;01;2024.042; 87.0; 5.8\n",
        '[{"time-tag": "2024-01", "predicted_ssn": 87.0, "high_ssn": 99.0}]',
        OBSERVED["CelesTrak"],
        OBSERVED["CelesTrak CSV"],
    ],
    ids=["SILSO", "SILSO CSV", "NOAA", "CelesTrak", "CelesTrak CSV"],
)
def test_an_old_prediction_is_said_to_be_one(text):
    install("download", text.encode())
    reply = run("hf/network", request(2024, 1))
    assert (reply["assumed"]["r12"], reply["assumed"]["r12_basis"]) == (60, "predicted")  # 87 / 1.45
    assert codes(reply).count("sunspot_file_old") == 1
    given = run("hf/network", example("hf/network", month=1, sunspot_number=87, sunspot_scale="version_2"))
    assert reply["hours"] == given["hours"]


def test_a_fresh_prediction_warns_only_far_ahead():
    year = datetime.now(UTC).year
    install("download", (predictions(year) + predictions(year + 7)).encode())
    assert solar_of_month(year, 6).caveats == ()
    assert [one.code for one in solar_of_month(year + 7, 6).caveats] == ["sunspots_far_ahead"]


def test_observations_come_before_predictions_and_the_months_between_are_bridged():
    install("monthly", OBSERVED["SILSO monthly"].encode())
    install("predicted", predictions(2022).encode())
    assert solar_of_month(2022, 6).basis == "observed"
    install("predicted", predictions(2024).encode())
    december = (MEANS[29] / 2 + sum(MEANS[30:]) + 5.5 * 87) / 12
    solar = solar_of_month(2023, 12)
    assert (solar.r12, solar.basis) == (pytest.approx(december / 1.45, abs=0.01), "predicted")


def test_a_month_beyond_the_file_is_refused():
    install("monthly", OBSERVED["SILSO monthly"].encode())
    fault = refusal("hf/network", request(2023, 7))
    assert fault.location == ("year",)
    assert "2021-07 to 2023-06" in fault.message
    assert "solar_activity" in fault.message


@pytest.mark.parametrize("name", ["hf/circuit", "hf/coverage", "hf/network", "hf/frequency-plan"])
def test_without_a_series_the_message_says_where_to_get_the_number(client, name):
    reply = client.post(f"/v1/{name}", json=example(name, sunspot_number=None, solar_activity=None, year=2024))
    assert reply.status_code == 503
    assert "sidc.be/SILSO" in reply.text


def test_an_empty_cell_is_a_missing_month_and_not_the_next_column():
    install("monthly", silso(MEANS, ";").replace(f"2021.043;{MEANS[0]:6.1f}", "2021.043;").encode())
    assert "covers 2021-08 to" in refusal("hf/network", request(2021, 7)).message


def test_a_zip_with_two_different_series_is_refused():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.txt", OBSERVED["SILSO monthly"])
        archive.writestr("b.txt", OBSERVED["CelesTrak"])
    with pytest.raises(RefusalError, match="differ"):
        install("both.zip", packed.getvalue())


@pytest.mark.parametrize("layout", OBSERVED)
def test_a_damaged_file_is_read_or_refused(layout):
    rng = random.Random(layout)
    for _ in range(15):
        data = bytearray(OBSERVED[layout].encode())
        for _ in range(rng.randrange(4)):
            data[rng.randrange(len(data))] = rng.choice(b'09-.,;"\n e\xff')
        try:
            install("download", bytes(data[: rng.choice([len(data), rng.randrange(len(data))])]))
            r12 = solar_of_month(2022, 6).r12
        except RefusalError:
            continue
        assert 0 <= r12 < 500


@needs_shared
@pytest.mark.parametrize("name", ["SW-All.txt", "monthly.csv"])
def test_celestraks_file_gives_the_published_maximum_of_cycle_25(cli, name):
    assert cli("data", "add", SHARED / "samples/sunspots" / name).status == 0
    assert "1958-04 to 2041-10, published about 2025-07" in cli("data", "list").out
    assert solar_of_month(2024, 10).r12 == pytest.approx(160.9 / 1.45, abs=0.05)  # SILSO's figure
    assert solar_of_month(2025, 9).r12 == pytest.approx(130 / 1.45, abs=0.01)
    assert [solar_of_month(2025, month).basis for month in range(1, 9)] == ["predicted"] * 8
