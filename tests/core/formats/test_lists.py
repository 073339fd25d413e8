import pytest

from tests.core.formats.reading import problem_of, read, refusal

TRIANGLES = [[None, [1, 2, 3], [4, 5, 6]], [[1, 2, 3], None, [7, 8, 9]], [[4, 5, 6], [7, 8, 9], None]]
ROWS = "A,B,1,2,3\nA,C,4,5,6\nB,C,7,8,9"
LEGS = {
    "min, likely, max": "from,to,min,likely,max\n" + ROWS,
    "units": "Origin,Destination,Best (min),Most likely (min),Worst (min)\n" + ROWS,
    "a prefix": "from_city,to_city,time_min,time,time_max\n" + ROWS,
    "the middle named otherwise": "Source,Target,Min,Duration,Max\n" + ROWS,
    "the likely value first": "from,to,time (min),best,worst\nA,B,2,1,3\nA,C,5,4,6\nB,C,8,7,9",
    "letters": "from,to,a,m,b\n" + ROWS,
    "numbered": "from,to,cost1,cost2,cost3\n" + ROWS,
    "no header": ROWS,
    "spaces": ROWS.replace(",", " "),
    "unknown ends": "kde,kam,low,mid,high\n" + ROWS,
    "any order": "worst,to,best,from,likely\n3,B,1,A,2\n6,C,4,A,5\n9,C,7,B,8",
    "one column": "from,to,cost\nA,B,(1,2,3)\nA,C,4/5/6\nB,C,7;8;9",
    "spreads": "from,to,core,left,right\nA,B,2,1,1\nA,C,5,1,1\nB,C,8,1,1",
    "ids and remarks": "id,from,to,low,mode,high,road\n1,A,B,1,2,3,M1\n2,A,C,4,5,6,\n3,B,C,7,8,9,ferry",
    "from merged": "from,to,low,likely,high\nA,B,1,2,3\n,C,4,5,6\nB,C,7,8,9",
    "repeated header": "Legs\nfrom,to,l,m,u\nA,B,1,2,3\nfrom,to,l,m,u\nA,C,4,5,6\nB,C,7,8,9\nTotal,,12,15,18",
    "legs to itself and said twice": "from,to,l,m,u\nA,A,0,0,0\n" + ROWS + "\nA,B,1,2,3",
    "two header rows": "From,To,Time,,\n,,min,likely,max\n" + ROWS,
}


@pytest.mark.parametrize("text", LEGS.values(), ids=LEGS)
def test_legs_are_read_under_any_usual_header(text):
    assert problem_of(text) == {"kind": "tour", "labels": ["A", "B", "C"], "costs": TRIANGLES}


def test_numbered_legs_need_no_header():
    problem = problem_of("1 2 10\n1 3 15\n1 4 20\n2 3 35\n2 4 25\n3 4 30")
    assert problem["costs"][1] == [10, None, 35, 25]


@pytest.mark.parametrize(
    ("header", "cells", "cost"),
    [("best,worst", "1,3", [1, 1, 3, 3]), ("likely,worst", "1,3", [1, 1, 3]), ("a,b,c,d", "1,2,3,4", [1, 2, 3, 4])],
)
def test_two_or_four_cost_columns_make_their_shape(header, cells, cost):
    assert problem_of(f"from,to,{header}\nA,B,{cells}")["costs"][0][1] == cost


def test_best_profit_is_the_highest():
    assert problem_of("from,to,best,likely,worst\nA,B,9,5,4", maximize=True)["costs"][0][1] == [4, 5, 9]


def test_columns_group_into_criteria_that_an_option_weights_or_picks():
    text = "from,to,time min,time max,toll\nA,B,1,2,7\nB,C,3,4,8\nC,A,5,6,9"
    assert "criteria 1 × 'time' + 1 × 'toll'" in read(text).summary
    time, toll = problem_of(text, criteria="time=0.2,TOLL=0.8")["criteria"]
    assert (time["weight"], time["costs"][0][1], toll["weight"], toll["costs"][0][1]) == (0.2, [1, 1, 2, 2], 0.8, 7)
    assert [each["name"] for each in problem_of(text, criteria="toll")["criteria"]] == ["toll"]
    assert "did you mean 'toll'" in refusal(text, criteria="tol")


def test_rising_columns_with_unknown_names_need_an_option():
    text = "from,to,rychle,obvykle,pomalu\n" + ROWS
    assert "may be the points of one cost" in refusal(text)
    assert problem_of(text, columns="from,to,low,likely,high")["costs"] == TRIANGLES


def test_list_with_no_pair_both_ways_is_symmetric_unless_told():
    text = "from,to,km\nA,B,1\nB,C,2\nC,A,3"
    assert "each taken both ways" in read(text).summary
    assert problem_of(text, symmetric=False)["costs"] == [[None, 1, None], [None, None, 2], [3, None, None]]


def test_list_with_a_pair_both_ways_is_directed_unless_told():
    text = "from,to,km\nA,B,1\nB,A,5\nB,C,2\nC,A,3"
    assert "2 legs one way only" in read(text).summary
    assert problem_of(text)["costs"] == [[None, 1, None], [5, None, 2], [3, None, None]]
    assert problem_of(text, symmetric=True)["costs"] == [[None, 1, 3], [5, None, 2], [3, 2, None]]


def test_one_way_column_is_honoured():
    problem = problem_of("from,to,km,one way\nA,B,1,yes\nB,C,2,\nC,A,3,no")
    assert problem["costs"] == [[None, 1, 3], [None, None, 2], [3, 2, None]]


def test_pairs_of_workers_and_jobs_need_the_kind():
    text = "worker,job,hours\nAnn,wash,3\nAnn,dry,4\nBob,wash,5"
    assert 'kind to "assignment"' in refusal(text)
    assert problem_of(text, kind="assignment")["costs"] == [[3, 4], [5, None]]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,B,1,3\nA,B,1,4", "row 3: A → B has another cost in row 2"),
        ("A,B,1,3\nB,C,,4", "row 3, column 3: is empty"),
        ("A,B,1,3\nB,C,5,4", "row 3, columns 3 to 4: (5, 4) is not in rising order"),
        ("A,B,1,3\nB,,2,4\nA,C,1,2", "row 3, column 2: is empty where a leg's end should stand"),
        ("A,B,1,3\nB,C,1,5,4", "row 3, column 5: '4' stands beyond the last column"),
        ("A,B,1,3\nB,C,?,?", "row 3, column 3: '?' is not a cost"),
    ],
)
def test_faulty_leg_is_refused_with_its_row(rows, cause):
    assert cause in refusal("from,to,min,max\n" + rows)


GLOBE = {
    "other columns": "id,City,Population,Longitude,Latitude\n1,Lima,9000000,-77.5,-12.25\n2,Oslo,700000,10.75,59.9",
    "decimal commas": "Ort;Breite;Länge\nLima;-12,250;−77,500\nOslo;59,900;10,750",
    "compass points": "name,lat,lng\nLima,12.25 S,77.5 W\nOslo,N 59.9,10.75°E",
    "minutes": "name\tlat\tlon\nLima\t12°15′S\t77°30'00\"W\nOslo\t59°54'N\t10°45'E",
    "one column": 'name,lat/lon\nLima,"-12.25, -77.5"\nOslo,"59.9, 10.75"',
    "a transit feed": "stop_id,stop_name,stop_lat,stop_lon\n7,Lima,-12.25,-77.5\n9,Oslo,59.9,10.75",
    "notes": "Our offices\n\nname,lat,lon\nLima,-12.25,-77.5\nOslo,59.9,10.75\n\nChecked in May",
}


@pytest.mark.parametrize("text", GLOBE.values(), ids=GLOBE)
def test_places_on_the_globe_are_read_by_their_header(text):
    problem = problem_of(text)
    assert (problem["labels"], problem["metric"]) == (["Lima", "Oslo"], "haversine")
    assert problem["coordinates"] == [[-12.25, -77.5], [59.9, 10.75]]


@pytest.mark.parametrize(
    "text",
    [
        "y,x\n20,10\n45,30\n15,50\n5,7",
        "10 20\n30 45\n50 15\n7 5",
        "4\n10 20\n30 45\n50 15\n7 5",
        "1 10 20\n2 30 45\n3 50 15\n4 7 5",
        "CUST NO.,XCOORD.,YCOORD.,DEMAND\n1,10,20,0\n2,30,45,9\n3,50,15,3\n4,7,5,1",
    ],
)
def test_places_in_the_plane_are_read_with_or_without_a_header(text):
    problem = problem_of(text)
    assert (problem["coordinates"], problem["metric"]) == ([[10, 20], [30, 45], [50, 15], [7, 5]], "euclidean")
    assert problem["labels"] == ["1", "2", "3", "4"]


def test_two_unnamed_columns_that_could_be_degrees_need_an_option():
    text = "Köln,6.96,50.94\nMetz,6.18,49.12\nTrier,6.64,49.75"
    assert "option columns to name,lat,lon or name,lon,lat or name,x,y" in refusal(text)
    assert problem_of(text, columns="name,lon,lat")["coordinates"][0] == [50.94, 6.96]
    assert "unnamed columns read as x and y" in read(text, metric="euclidean").summary


def test_x_is_the_longitude_on_the_globe():
    assert problem_of("x,y\n6.96,50.94\n6.18,49.12", metric="haversine")["coordinates"][0] == [50.94, 6.96]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Metz,,", "row 3, column 2: is empty where a latitude"),
        ("Metz,149.1,6.2", "'149.1' is not a latitude"),
        ("Metz,49,12,6,18", "beyond the last column"),
        ("Köln,49.1,6.2", "'Köln' is a duplicate of row 2"),
    ],
)
def test_faulty_place_is_refused_and_never_dropped(row, cause):
    assert cause in refusal(f"name,lat,lon\nKöln,50.9,6.9\n{row}")
