import gzip
import re
from math import inf

import pytest

from deap_fuzzy import InputError
from deap_fuzzy.models.parsing import limits
from tests.models.solver_files import bounds, loaded, optima, optimum, rows

# At most 2,640, with 40 chairs and 24 tables; at least 0.
SHOP = """NAME shop
ROWS
 N  value
 L  wood
COLUMNS
    chairs  value  30  wood  2
    tables  value  60  wood  5
RHS
    RHS  wood  200
BOUNDS
 UP BND  chairs  40
ENDATA
"""
TWO = """NAME two
ROWS
 N cost
 N waste
 G need
COLUMNS
 x cost 1 waste 5
 x need 1
 y cost 3 waste 1
 y need 1
RHS
 RHS need 10
ENDATA
"""


def before(section, lines, text=SHOP):
    return text.replace(f"\n{section}\n", f"\n{lines}\n{section}\n")


MAXIMUM = before("ROWS", "OBJSENSE MAX")


@pytest.mark.parametrize("heading", ["OBJSENSE", "OBJSENS", "objsense"])
@pytest.mark.parametrize("gap", [" ", "\t", "\n", "\n    "])
@pytest.mark.parametrize("word", ["MAX", "MAXIMIZE", "MAXIMISE", "Maximize", "MIN", "MINIMIZE"])
def test_each_way_to_state_the_direction(tmp_path, heading, gap, word):
    stated = heading + gap + word
    for text in (f"{stated}\n{SHOP}", before("ROWS", stated), before("ENDATA", stated)):
        weight = 1 if word.upper().startswith("MAX") else -1
        assert loaded(tmp_path, "a.mps", text).weights == (weight,)


def as_pulp(*numbers):
    text = f"*SENSE:Maximize\n{SHOP}"
    for plain, written in zip(("30", "60", "200"), numbers, strict=True):
        text = text.replace(f"  {plain}", f"  {written}", 1)
    return text


@pytest.mark.parametrize(
    "text",
    [
        as_pulp("3.000000000000e+01", "6.000000000000e+01", "2.000000000000e+02"),
        as_pulp("-3.000000000000e1", "-6.000000000000e1", "2.000000000000e2"),
        "* Max problem is converted into Min one\n" + SHOP.replace("value  ", "value  -"),
        "*SENSE:Minimize\n" + MAXIMUM,
    ],
    ids=["PuLP 3", "PuLP 4", "Gurobi", "OBJSENSE before a comment"],
)
def test_a_maximum_that_a_writer_marks(tmp_path, text):
    assert optimum(loaded(tmp_path, "a.mps", text)) == 2640
    assert optimum(loaded(tmp_path, "a.mps", sense="max")) == 2640
    assert optimum(loaded(tmp_path, "a.mps", sense="min")) == 0


@pytest.mark.parametrize(
    ("text", "assumed"),
    [
        ("*SENSE:Maximize\n" + SHOP, 2640),
        ("* Maximise the takings\n" + SHOP, 0),
        ("* OBJSENSE MAX\n" + SHOP, 0),
        ("* Source:     Pyomo MPS Writer\n" + SHOP, 0),
        (SHOP.replace("value", "OBJROW"), 0),
        (SHOP.replace("value", "PROFIT"), 0),
    ],
)
def test_a_doubtful_direction_is_told_and_can_be_settled(tmp_path, text, assumed):
    assert optimum(loaded(tmp_path, "a.mps", text, warning="--sense max")) == assumed
    assert optimum(loaded(tmp_path, "a.mps", sense="Maximize")) == 2640


def test_a_plain_file_is_a_minimum(tmp_path):
    assert optimum(loaded(tmp_path, "a.mps", SHOP)) == 0


def test_several_free_rows(tmp_path):
    assert optima(loaded(tmp_path, "a.mps", TWO, warning="leaves out waste")) == {"cost": 10}
    assert optima(loaded(tmp_path, "a.mop", TWO)) == {"cost": 10, "waste": 10}
    for lines in ("OBJNAME waste", "OBJNAME\n waste", "OBJNAME\nwaste"):
        assert optima(loaded(tmp_path, "a.mps", before("ROWS", lines, TWO))) == {"waste": 10}


def test_gurobis_objectives_keep_their_directions_and_constants(tmp_path):
    text = MAXIMUM.replace(" N  value", " N  value  2 1 1e-06 0\n N  noise  1 -2 1e-06 0")
    text = before("BOUNDS", "    RHS  noise  -3", before("RHS", "    tables  noise  1", text))
    model = loaded(tmp_path, "a.mps", text, warning="value (max), noise (min)")
    assert optima(model) == {"value": 2640, "noise": 3}


FIXED = """NAME          SHOP
ROWS
 N  COST
 G  NEED
 L  CAP
COLUMNS
    X         COST               1.0   NEED               1.0
              CAP                1.0
    Y         COST               3.0
              NEED               1.0
RHS
    RHS       NEED              10.0   CAP                6.0
ENDATA
"""


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (FIXED, "X"),
        (FIXED.replace("    RHS ", "        "), "X"),
        (
            FIXED.replace("X  ", "X 1").replace("NEED", "A NE").replace("RHS  ", "RHS 1"),
            "X 1",
        ),
        (re.sub("(?m)^ .*", lambda line: line[0].ljust(72) + "SHOP0010", FIXED), "X"),
        (FIXED.replace("  10.0", "1.0D+1").replace("3.0\n", "3.0   $ a comment\n"), "X"),
        (re.sub("(?m)^ +", "", FIXED), "X"),
    ],
    ids=["blank column", "blank set", "spaces", "sequence numbers", "Fortran", "not indented"],
)
def test_layouts(tmp_path, text, first):
    model = loaded(tmp_path, "a.mps", text)
    assert (model.variables.names, optimum(model)) == ((first, "Y"), 18)


@pytest.mark.parametrize("name", ["make[a,1]", "RHS", "NAME", "BOUNDS", "7", "$x", "*x", "größe"])
def test_names(tmp_path, name):
    model = loaded(tmp_path, "a.mps", MAXIMUM.replace("chairs", name))
    assert (model.variables.names[0], optimum(model)) == (name, 2640)


@pytest.mark.parametrize(
    ("kind", "width", "sides"),
    [("L", -50, (150, 200)), ("G", -50, (200, 250)), ("E", 50, (200, 250)), ("E", -50, (150, 200))],
)
def test_ranges(tmp_path, kind, width, sides):
    text = before("BOUNDS", f"RANGES\n R wood {width}").replace(" L ", f" {kind} ")
    assert rows(loaded(tmp_path, "a.mps", text)) == [(sides[0], [2, 5], sides[1])]


def test_a_lazy_constraint_binds(tmp_path):
    assert optimum(loaded(tmp_path, "a.mps", MAXIMUM.replace(" L  ", "LAZYCONS\n L  "))) == 2640


@pytest.mark.parametrize(
    ("lines", "expected", "warning"),
    [
        (" UP BND tables -2", (-inf, -2, False), "lower bound was taken as -inf"),
        (" UP BND tables -2\n LO BND tables -5", (-5, -2, False), None),
        (" UP tables 3\n MI tables", (-inf, 3, False), None),
        (" MI BND tables -1e+30", (-inf, inf, False), None),
        (" BV BND tables", (0, 1, True), None),
        (" UI BND tables 10E20", (0, inf, True), None),
        (" FX BND tables 2", (2, 2, False), None),
        (" UP BND tables 3\n UP BND tables 4", (0, 4, False), "given twice"),
        (" UP OTHER tables 3", (0, 3, False), "OTHER beside the set BND"),
        (" UP BND tabels 3", (0, inf, False), "names tabels"),
    ],
)
def test_bounds(tmp_path, lines, expected, warning):
    model = loaded(tmp_path, "a.mps", before("ENDATA", lines), warning)
    assert bounds(model)["tables"] == expected


def test_an_integer_without_bounds_is_binary_and_says_so(tmp_path):
    text = before("RHS", " M 'MARKER' 'INTEND'").replace("COLUMNS", "COLUMNS\n M 'MARKER' 'INTORG'")
    model = loaded(tmp_path, "a.mps", text, warning="taken as binary: tables")
    assert bounds(model) == {"chairs": (0, 40, True), "tables": (0, 1, True)}
    model = loaded(tmp_path, "a.mps", before("ENDATA", " PL BND tables", text))
    assert bounds(model)["tables"] == (0, inf, True)


def test_the_customary_infinity_is_no_limit(tmp_path):
    model = loaded(tmp_path, "a.mps", SHOP.replace("200", "1e+30"), warning="no limit")
    assert rows(model) == [(-inf, [2, 5], inf)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (before("ROWS", "OBJSENSE UP"), "line 2: unknown direction 'UP'"),
        (before("ROWS", "OBJSENSE"), "line 3: OBJSENSE needs MAX or MIN"),
        (before("ROWS", "OBJSENSE MIN", MAXIMUM), "line 3: .*both"),
        (before("ROWS", "OBJNAME valeu"), "line 2: .*did you mean 'value'"),
        (before("COLUMNS", " G  wood"), "line 5: .*'wood' is used twice"),
        (before("RHS", "    tables  wood  1"), "line 8: .*second coefficient"),
        (before("RHS", "    chairs  wood  1"), "line 8: .*stand together"),
        (before("RHS", "    stools  wood"), "line 8: .*value is missing"),
        (before("BOUNDS", "    RHS2  wood  1"), "line 10: .*second value"),
        (SHOP.replace("200", "2e15"), "line 9: the right side of 'wood'.*±1e.15"),
        (SHOP.replace("200", "1e25"), "line 9: the right side"),
        (SHOP.replace("200", "-1e30"), "line 9: the right side"),
        (SHOP.replace("200", "nan"), "line 9: 'nan' is not a number"),
        (SHOP.replace("200", "200,5"), "line 9: '200,5' is not a number"),
        (SHOP.replace("60", "1e16"), "line 7: a coefficient"),
        (SHOP.replace("BOUNDS", "BONDS"), "line 10: .*did you mean 'BOUNDS'"),
        (before("ENDATA", " SC BND tables 9"), "line 12: semi-continuous"),
        (before("ENDATA", "SOS\n S1 SOS s 1"), "line 13: special ordered sets"),
        (before("RHS", " S1 'MARKER' 'SOSORG'"), "line 8: special ordered sets"),
        (before("ENDATA", "INDICATORS\n IF wood chairs 1"), "line 13: indicator"),
        (before("ENDATA", "QUADOBJ\n chairs chairs 1"), "line 13: .*quadratic"),
        (before("ENDATA", "QCMATRIX wood\n chairs chairs 1"), "line 13: .*quadratic"),
        (SHOP + "NAME q\nQUADOBJ\n chairs chairs 1\nENDATA", "line 13: .*after ENDATA"),
        ("Maximize\n x\nSubject To\n x <= 1\nEnd", "looks like CPLEX LP"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_an_error_names_the_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"a.mps: .*{message}"):
        loaded(tmp_path, "a.mps", text)


def test_packed_files(tmp_path, monkeypatch):
    packed = gzip.compress(MAXIMUM.encode())
    for name in ("shop.mps.gz", "shop.MPS.GZ", "shop.mps"):
        model = loaded(tmp_path, name, packed)
        assert (model.name, optimum(model)) == ("shop", 2640)
    with pytest.raises(InputError, match="damaged or cut short"):
        loaded(tmp_path, "a.mps.gz", packed[:-12])
    monkeypatch.setattr(limits, "SOLVER_FILE_LINES", 5)
    with pytest.raises(InputError, match="13 lines"):
        loaded(tmp_path, "a.mps.gz", packed)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="100 bytes when unpacked"):
        loaded(tmp_path, "a.mps.gz", packed)
