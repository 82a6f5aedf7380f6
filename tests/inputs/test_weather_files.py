"""Each source's layout, written out for three days of 20, 22 and 24 °C with 25.4, 0 and 0 mm."""

from datetime import date

import numpy as np
import pytest

import abm
from abm.landscape.weather_file import read_weather
from abm.parameters.weather import daily_weather
from abm.tables.files import InputFile
from tests.helpers import scenario

POWER = "-BEGIN HEADER-\nDaily Data \nT2M  Temperature at 2 Meters (C)\n-END HEADER-\n"
METEO = "latitude,longitude,elevation,utc_offset_seconds,timezone\n-3.1,-60.0,40.0,0,GMT\n\n"


def dly(element, *values):
    return (
        f"RQW00011641202701{element}"
        + "".join(f"{each:>5}  X" for each in [-9999] * 28 + list(values))
        + "\n"
    )


FILES = {
    "plain": "Date;Temp (°C);Rain\n29.01.2027;20,0;25,4\n30.01.2027;22,0;0\n31.01.2027;24,0;T\n",
    "power": (
        POWER + "YEAR,MO,DY,T2M,PRECTOTCORR\n2027,1,29,20,25.4\n"
        "2027,1,30,22,0\n2027,1,31,24,0\n2027,2,1,-999,-999\n"
    ),
    "power by day of year": (
        POWER + "YEAR,DOY,T2M_MAX,T2M_MIN,PRECTOTCORR\n2027,29,22,18,25.4\n"
        "2027,30,23,21,0\n2027,31,25,23,0\n"
    ),
    "gsod": (
        '"STATION","DATE","TEMP","WDSP","MAX","MIN","PRCP","FRSHTT"\n'
        + "".join(
            f'"1","2027-01-{d}","  {t}","999.9","9999.9","9999.9"," {r}","0"\n'
            for d, t, r in ((28, 9999.9, 99.99), (29, 68.0, 1.0), (30, 71.6, 0), (31, 75.2, 0))
        )
    ),
    "ghcn in tenths": (
        "STATION,DATE,PRCP,TMAX,TMIN\nX,2027-01-29,254,220,180\n"
        "X,2027-01-30,0,230,210\nX,2027-01-31,0,250,230\n"
    ),
    "ghcn in fahrenheit": (
        "STATION,DATE,PRCP,TAVG\nX,2027-01-29,1.00,68\nX,2027-01-30,0,71.6\nX,2027-01-31,0,75.2\n"
    ),
    "ghcn by station": "".join(
        f"RQW00011641,202701{d},{e},{v},,,W,\n"
        for d, t, r in ((29, 200, 254), (30, 220, 0), (31, 240, 0))
        for e, v in (("TAVG", t), ("PRCP", r), ("AWND", 9))
    ),
    "ghcn dly": dly("TAVG", 200, 220, 240) + dly("PRCP", 254, 0, 0),
    "open-meteo": (
        METEO + "time,temperature_2m_mean (°F),precipitation_sum"
        " (inch)\n2027-01-29,68,1\n2027-01-30,71.6,0\n2027-01-31,75.2,0\n"
    ),
    "open-meteo by hour": METEO
    + "time,temperature_2m (°C),rain (cm)\n"
    + "".join(
        f"2027-01-{day}T{hour:02}:00,{celsius + hour / 6 - 1},{rain * (hour == 0)}\n"
        for day, celsius, rain in ((29, 20, 2.54), (30, 22, 0), (31, 24, 0))
        for hour in (0, 12)
    )
    + "2027-02-01T00:00,9,0\n",
    "kelvin": "date,t2m,rain\n2027-01-29,293.15,25.4\n2027-01-30,295.15,0\n2027-01-31,297.15,0\n",
}


@pytest.mark.parametrize("source", FILES)
def test_downloads_read_as_they_come(source):
    days = read_weather(InputFile("w.csv", FILES[source].encode()), {}, None, None)[0].dropna(
        how="all"
    )
    assert list(days.index) == [date(2027, 1, day) for day in (29, 30, 31)]
    assert days.to_numpy() == pytest.approx(np.array([[20, 25.4], [22, 0], [24, 0]]))


def days_of(path, **keys):
    loaded, notes = scenario({"weather.file": path, "days": 4}, keys), []
    return daily_weather(loaded, loaded.weather, notes), notes


def test_a_short_gap_is_filled_and_reported(write):
    days, notes = days_of(
        write("w.csv", "date,temp\n2027-01-01,20\n2027-01-02,NA\n2027-01-04,26\n2027-01-05,26\n")
    )
    assert list(days.temperature) == [20, 22, 24, 26, 26]
    assert "2 missing days" in notes[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "date,temp\n2027-01-01,20\n2027-03-01,20\n",
            r"no temperature for days 1 to 30 \(2027-01-02 to",
        ),
        ("date,temp\n2027-01-01,77\n", "not in °C. Set weather.units"),
        ("date,temp\n2027-01-01,20\n2027-01-02,21\n2027-01-03,250\n", "row 4: 250 °C"),
        ("date,temp\n2027-01-01,20\n2027-01-01,21\n", "row 3: .*comes twice"),
        ("date,temp\n1/2/2027,20\n1/3/2027,21\n", "day-first or month-first"),
        ("STATION,DATE,TMAX,TMIN\nX,2027-01-01,50,30\nX,2027-01-02,48,31\n", "could be °F"),
        ("date,rain\n2027-01-01,20\n", "needs a column named 'temperature'"),
    ],
)
def test_faulty_weather_is_explained(write, content, message):
    with pytest.raises(abm.InputError, match=message):
        days_of(write("w.csv", content), days=30)


@pytest.mark.parametrize(
    ("name", "first", "celsius"),
    [("nasa-power-manaus", "2013-01-01", 25.44), ("ghcn-san-juan", "1956-01-01", 23.7)],
)
def test_real_downloads(field_data, name, first, celsius):
    days, _ = days_of(field_data / f"weather/{name}.csv", days=3000, start_date=first)
    assert days.temperature[0] == celsius
    assert 20 < days.temperature.min() < days.temperature.max() < 40
    assert days.rain.min() == 0
