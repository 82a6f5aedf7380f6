"""Release points, logs, polygons and dates from users' files; and movement on the map."""

import json

import numpy as np
import pytest

import abm
from abm.studies.prepare import prepare
from abm.tables.dates import read_dates
from abm.tables.files import InputFile
from abm.tables.reader import read_table
from tests.helpers import IMMORTAL, assert_binomial, expected, individuals_on, scenario, simulated

HOUSES = (
    "site,lon,lat\nA,145.7000,-16.8\nB,145.7002,-16.8\n"
    "C,145.7004,-16.8\nD,145.7004,-16.8\nE,145.73,-16.8\n"
)
WILD = {"releases.main": {"strain": "wild", "count": 100}, "days": 10, "start_date": "2027-01-01"}


@pytest.fixture
def arrivals(write):
    def arrivals(name, content, **keys):
        files = {
            "landscape.sites": write("houses.csv", HOUSES),
            "releases.main.where.points": write(name, content),
        }
        return prepare(scenario(WILD, files, {"dispersal.mean_flight_m": 5}, keys)).releases

    return arrivals


def geojson(*features):
    return json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {
                    "type": "Feature",
                    "geometry": {"type": kind, "coordinates": at},
                    "properties": own,
                }
                for kind, at, own in features
            ],
        }
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("p.csv", "lon,lat,share\n145.7,-16.8,1\n145.7002,-16.8,3\n"),
        ("p.csv", "Latitude;Longitude;Count\n-16,8;145,7;25\n-16,8;145,7002;75\n"),
        ("p.csv", "site,weight\nA,1\nb,2\nB,1\n"),
        ("p.csv", "x,y,n\n145.7,-16.8,1\n145.7002,-16.8,3\n"),
        ("p.txt", "-16.8 145.7\n" + "-16.8 145.7002\n" * 3),
        (
            "p.geojson",
            geojson(
                ("Point", [145.7, -16.8, 9], {"share": 1}),
                ("Point", [145.7002, -16.8], {"share": 3}),
            ),
        ),
    ],
    ids=range(6),
)
def test_points_in_any_form(arrivals, name, content):
    (arrival,) = arrivals(name, content)
    assert (list(arrival.sites), list(arrival.site_shares), list(arrival.amounts)) == (
        [0, 1],
        [0.25, 0.75],
        [100],
    )


def test_a_point_between_houses_feeds_both_and_a_remote_one_loses_most(arrivals):
    (between,) = arrivals("p.csv", "lon,lat\n145.7001,-16.8\n")
    assert between.site_shares[0] == pytest.approx(between.site_shares[1], rel=1e-3)
    assert between.site_shares[:2].sum() > 0.85
    (remote,) = arrivals("p.csv", "lon,lat\n145.7,-16.8\n145.7,-16.81\n")
    assert remote.reaching == pytest.approx(0.5)


def test_those_lost_on_the_way_are_released_and_die(write):
    keys = {
        "landscape.houses": 4,
        "dispersal.mean_flight_m": 5,
        "releases.main.where.points": write("p.csv", "x,y\n0,0\n900,0\n"),
    }
    result = simulated(WILD, keys)
    for day in (result.daily.iloc[0], result.mean_field.iloc[0]):
        assert (day.released, day.released_males, day.deaths) == pytest.approx((100, 50, 50))
    assert "never reach one" in str(result)


def test_a_dated_log_sets_days_points_and_numbers(arrivals):
    log = (
        "Site\tDate\tNoMales\tNoFemales\nA\t3/1/27\t10\t9\n"
        "B\t3/1/27\t30\t9\nC\t8/1/27\t5\t9\nC\t28/1/27\t5\t9\n"
    )
    first, second = arrivals("log.txt", log)
    assert (first.steps, first.amounts, list(first.site_shares)) == ([2], [40], [0.25, 0.75])
    assert (second.steps, second.amounts) == ([7], [5])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("p.csv", "lon,lat\n145.7,-16.8\n-16.8,145.7\n", "row 3: .*swapped"),
        ("p.csv", "lon,lat\n145.7,16.8\n", "row 2: .*3,7\\d\\d km from the nearest site"),
        ("p.csv", "x,y\n361000,8140000\n", "row 2: .*not in degrees"),
        ("p.csv", "site,date,count\nA,3/1/27,5\n", "row 2: .*day-first or month-first"),
        ("p.csv", "site,date,count\nA,2026-01-01,5\n", "before start_date"),
        ("p.csv", "site,date\nA,2027-01-01\n", "needs a column named 'count'"),
        ("p.csv", "site\nQ\n", "row 2: there is no site 'Q'"),
        ("p.geojson", '{"type": "Feature",', "not valid GeoJSON \\(line 1\\)"),
        ("p.geojson", geojson(("LineString", [[0, 0], [1, 1]], {})), "feature 1 is a LineString"),
    ],
    ids=range(9),
)
def test_faulty_points_are_explained(arrivals, name, content, message):
    with pytest.raises(abm.InputError, match=f"releases.main.where: .*{message}"):
        arrivals(name, content)


def test_degrees_are_not_taken_for_metres(write):
    points = write("p.csv", "x,y\n145.7,-16.8\n145.701,-16.801\n")
    with pytest.raises(abm.InputError, match="look like degrees"):
        prepare(scenario(WILD, {"landscape.houses": 9, "releases.main.where.points": points}))


def released_at(where, **landscape):
    keys = {
        "landscape": {"houses": 25, "spacing_m": 10, **landscape},
        "releases.main.where": where,
        "releases.main.every": 5,
    }
    return [set(each.sites.tolist()) for each in prepare(scenario(WILD, keys)).releases]


def test_rules_respect_the_zone_and_barred_ground(write):
    def box(west, east, south=-1, north=41):
        return [[west, south], [east, south], [east, north], [west, north], [west, south]]

    zone = write("z.geojson", geojson(("Polygon", [box(-1, 21), box(9, 11, 19, 21)], {})))
    barred = write("b.csv", "x,y\n-1,-1\n1,-1\n1,41\n-1,41\n")
    assert released_at("everywhere", zone=zone, no_release=barred) == [
        {n for n in range(25) if n % 5 in (1, 2)} - {11}
    ]
    with pytest.raises(abm.InputError, match=r"point 2 lies in landscape\.no_release"):
        released_at({"sites": [2, 1]}, no_release=barred)
    with pytest.raises(abm.InputError, match="holds none of the sites"):
        released_at("everywhere", zone=write("far.csv", "x,y\n100,100\n200,100\n100,200\n"))


def test_simple_rules(write):
    assert released_at("centre") == [{12}]
    assert released_at({"route": write("r.csv", "x,y\n0,0\n40,0\n40,40\n"), "spacing_m": 20}) == [
        {0, 2, 4, 14, 24}
    ]
    assert released_at({"front": 40}, houses_per_row=25) == [
        set(range(5)),
        set(range(10, 15)),
        set(range(20, 25)),
    ]
    sizes = prepare(scenario({"landscape": {"houses": 25, "size_cv": 1}})).habitat.site_size
    assert released_at({"productive": 3}, size_cv=1) == [set(np.argsort(sizes)[-3:].tolist())]
    assert len(released_at({"random": 7})[0]) == 7


@pytest.mark.parametrize(
    "cells",
    [
        ("2027-01-31", "2027-02-03T10:00"),
        ("31/1/27", "3/2/27 0:00:00"),
        ("01/31/2027", "02/03/2027 9:15 PM"),
        ("31.01.2027", "03.02.2027"),
        ("31 Jan 2027", "February 3rd 2027"),
        ("31-jan-27", "2027/2/3"),
        ("20270131", "46421"),
    ],
)
def test_dates_as_people_write_them(cells):
    table = read_table(
        InputFile("t.csv", ("date,n\n" + ",1\n".join(cells) + ",1\n").encode()), {"date": ["date"]}
    )
    assert [each.isoformat() for each in read_dates(table, 0, None, "key")] == [
        "2027-01-31",
        "2027-02-03",
    ]


@pytest.mark.parametrize("spacing", [6, 80])
def test_individuals_fly_the_mean_distance_asked_for(spacing):
    keys = {
        "landscape": {"layout": "random", "houses": 300, "spacing_m": spacing},
        "dispersal.mean_flight_m": 15,
    }
    xy = prepare(scenario(keys)).habitat.sites.xy
    means = []
    for site in range(300):
        row = prepare(scenario(keys)).habitat.flights[0][[site]].tocoo()
        means.append(row.data @ np.hypot(*(xy[row.col] - xy[site]).T))
    site = int(np.argsort(means)[150])
    release = {"strain": "wild", "count": 100_000, "where": {"sites": [site + 1]}}
    males = individuals_on(1, IMMORTAL, keys, {"releases.main": release, "start": {}})
    flown = np.hypot(*(xy[males.site.cat.codes] - xy[site]).T)
    assert np.mean(means) == pytest.approx(15, rel=1e-3)
    assert abs(flown.mean() - means[site]) < 4 * flown.std() / 100_000**0.5 < 0.05 * means[site]


def test_only_an_open_edge_loses_anyone():
    keys = {
        "landscape.houses": 400,
        "dispersal.mean_flight_m": 15,
        "start.males": 400_000,
        "days": 1,
    }
    assert simulated(IMMORTAL, keys).daily.wild_males[1] == 400_000
    result = simulated(IMMORTAL, keys, {"dispersal.edge": "open"})
    assert result.daily.wild_males[1] + result.daily.emigrants[1] == 400_000
    share = result.mean_field.emigrants[1] / 400_000
    assert_binomial(result.daily.emigrants[1], 400_000, share, wrong=1.1 * share)
    # Those within their own step of an edge cross it: the mean flight × perimeter / (π × area).
    assert share == pytest.approx(15 * 1600 / np.pi / 400**2, rel=0.15)
    left = expected(IMMORTAL, keys, {"dispersal.edge": "open"})
    assert left.wild_males[1] == pytest.approx(400_000 * (1 - share))


def test_a_well_mixed_landscape_is_a_single_site(write):
    release = {"strain": "s", "ratio": 5, "every": 7}
    control = {"strains.s.system": "sit", "releases.main": release}
    mixed = {
        "landscape": {"houses": 4, "adults_per_site": 50},
        "mating.reach_m": 100,
        "releases.main.where.sites": [1],
    }
    matrix = write("m.csv", "0.25,0.25,0.25,0.25\n" * 4)
    town = expected(control, mixed, {"dispersal.matrix": matrix})
    assert list(town.wild_females) == pytest.approx(list(expected(control).wild_females), rel=1e-6)
