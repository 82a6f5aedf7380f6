import io

import numpy as np
import openpyxl
import pytest
from pyproj import Geod

import abm
from abm.landscape import layouts
from abm.landscape.dispersal import flight_matrix, mean_flight
from abm.landscape.matrix_file import read_matrix
from abm.landscape.places import at_edge, on_grid
from abm.landscape.sites_file import read_sites
from abm.parameters.habitat import build_habitat
from abm.tables.files import InputFile
from tests.helpers import scenario

CLEAN = (
    "site,longitude,latitude\nCafé,145.7152,-16.8092\nB,145.7162,-16.8093\nC,145.7163,-16.8104\n"
)
LONLAT = [[145.7152, -16.8092], [145.7162, -16.8093], [145.7163, -16.8104]]


def sites_in(content, **chosen):
    data = content.encode() if isinstance(content, str) else content
    return read_sites(InputFile("houses.csv", data), chosen)


def as_workbook(text):
    workbook, data = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        workbook.active.append([float(c) if c[-1].isdigit() else c for c in line.split(",")])
    workbook.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r").replace("-", "−"),
        "Survey of 2026,,\n\n" + CLEAN.replace("\nB", "\n,,\nB"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("site,longitude,latitude", "House ID, LON (deg) , Lat"),
        CLEAN.partition("\n")[2],
        as_workbook(CLEAN),
    ],
    ids=range(13),
)
def test_files_as_people_save_them_read_alike(saved):
    sites, _ = sites_in(saved)
    assert sites.names == ("Café", "B", "C")
    assert sites.lonlat.tolist() == LONLAT


@pytest.mark.parametrize(("order", "column"), [((0, 1), 1), ((1, 0), 2)])
def test_without_a_header_the_longitude_is_found_and_named(order, column):
    sites, notes = sites_in("\n".join(f"{row[order[0]]},{row[order[1]]}" for row in LONLAT))
    assert sites.lonlat.tolist() == LONLAT
    assert f"took column {column} for longitude" in notes[-1]


@pytest.mark.parametrize("east", [145.7, -60.0, 179.9995])
def test_degrees_become_true_metres(east):
    other = (east + 0.001 + 180) % 360 - 180
    sites, _ = sites_in(f"lon,lat\n{east},-16.8\n{other},-16.801\n")
    geodesic = Geod(ellps="WGS84").inv(east, -16.8, other, -16.801)[2]
    assert np.hypot(*(sites.xy[0] - sites.xy[1])) == pytest.approx(geodesic, rel=1e-6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("x,y\n", "no rows"),
        ("x,y\n1,2\n3,north\n", "row 3: 'north' in column 2"),
        ("x,y\n1,2\n3,nan\n", "row 3: 'nan'"),
        ("x,y\n1,2\n3\n", "row 3: column 2 .* is empty"),
        ("a,b\n1,2\n", "needs columns named longitude and latitude"),
        ("-60.01,-3.1\n-60.02,-3.11\n", "either column could be the longitude"),
        ("lon,lat\n-16.8,145.7\n", "swapped"),
        (CLEAN + "D,0,0\n", "row 5: this site lies"),
        (CLEAN.replace("B,", "C,"), "row 4: site 'C' is already on row 3"),
        ("x;y\n1.234;5\n2.500;6\n", "decimal mark or a thousands separator"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not a text file|needs columns|no rows"),
    ],
)
def test_a_faulty_sites_file_is_explained(content, message):
    with pytest.raises(abm.InputError, match=f"houses.csv.*({message})"):
        sites_in(content)


@pytest.mark.parametrize("kernel", ["exponential", "gaussian", "fat-tailed"])
@pytest.mark.parametrize("spacing", [8, 60])
def test_the_mean_flight_is_the_one_asked_for(kernel, spacing):
    xy = layouts.random(400, spacing, np.random.default_rng(1)).xy
    moves = flight_matrix(xy, 20, kernel)
    assert mean_flight(xy, moves) == pytest.approx(20, rel=1e-4)
    assert moves.sum(axis=1) == pytest.approx(1)
    assert moves.min() >= 0


def test_links_grow_linearly_with_sites():
    small, large = (
        flight_matrix(layouts.grid(n, 20, None).xy, 20, "exponential") for n in (2500, 10_000)
    )
    assert large.nnz / small.nnz < 4.5


def test_the_town_benchmark_sends_a_tenth_next_door():
    moves = build_habitat(abm.load_scenario("bench-town")).flights[0]
    assert moves.diagonal() == pytest.approx(0.9)
    assert sorted(moves[[41]].data) == pytest.approx([0.025] * 4 + [0.9])


def test_grid_and_edge_choose_the_right_sites():
    xy = layouts.grid(81, 10, None).xy
    assert sorted(map(tuple, xy[on_grid(xy, 30)])) == [
        (x, y) for x in (10, 40, 70) for y in (10, 40, 70)
    ]
    assert set(at_edge(xy)) == set(np.flatnonzero(np.isin(xy, [0, 80]).any(axis=1)))


@pytest.mark.parametrize(
    "content",
    ["from,to,probability\n1.0,2.0,０．２５\n", "0.75,0.25\n0,1\n", ",2,1\n2,1,0\n1,0.25,0.75\n"],
)
def test_a_matrix_can_be_a_list_or_a_square(content):
    moves, _ = read_matrix(InputFile("m.csv", content.encode()), layouts.grid(2, 10, None))
    assert moves.toarray().tolist() == [[0.75, 0.25], [0, 1]]


def test_a_matrix_must_add_up():
    with pytest.raises(abm.InputError, match=r"m.csv, row 2: .* add up to 0.9"):
        read_matrix(InputFile("m.csv", b"1,0\n0.5,0.4\n"), layouts.grid(2, 10, None))


def test_containers_and_productivity_set_each_sites_capacity(write):
    files = {"landscape.sites": write("s.csv", "id,x,y\nA,0,0\nB,50,0\nC,90,0\n")}
    files["landscape.containers"] = write("c.csv", "House;Volume\nb;1,5\nA;1\nB;1,5\n")
    assert build_habitat(scenario(files)).site_size == pytest.approx([0.75, 2.25, 0])
    sites = write("p.csv", "x,y,productivity\n0,0,1\n50,0,3\n")
    assert build_habitat(scenario({"landscape.sites": sites})).site_size == pytest.approx(
        [0.5, 1.5]
    )


def test_real_files_load_as_they_are(field_data):
    files = {
        "sites": field_data / "yorkeys-knob.csv",
        "containers_like": field_data / "iquitos-containers.csv",
    }
    habitat = build_habitat(scenario({"landscape": files}))
    assert len(habitat.sites) == 923
    assert np.ptp(habitat.sites.xy, axis=0) == pytest.approx([1300, 2200], rel=0.03)
    assert "'surface'" in habitat.notes[-1]
