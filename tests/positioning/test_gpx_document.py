from tests.support.documents import read_gpx


def test_waypoints_and_lines_with_a_bad_point_named(tmp_path):
    path = tmp_path / "survey.gpx"
    text = """<gpx><wpt lat="37,5" lon="23.5"><name>Θόλος & Στοά</name><cmt>Round</cmt>
        <extensions><ogr:Risk>2</ogr:Risk></extensions></wpt>
        <wpt lat="" lon="1"><name>Gate</name></wpt>
        <trk><name>Path</name><trkseg><trkpt lat="1" lon="2"/></trkseg><trkseg/></trk></gpx>"""
    path.write_text(text, "utf-16")
    warnings = []
    document = read_gpx(path, warnings.append)
    (place,), (line,) = document.waypoints, document.lines
    assert (place.lat, place.name, place.description) == (37.5, "Θόλος & Στοά", "Round")
    assert place.fields["risk"] == "2"
    assert (line.name, line.points, line.is_route) == ("Path", [(1, 2)], False)
    assert 'line 3 ("Gate")' in warnings[0]
