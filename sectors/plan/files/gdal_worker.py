"""The process that `gdal.records` starts. It prints the features as JSON, or a refusal.

GDAL picks a driver by a file's content, and some of its drivers open whatever a file names. So
the process starts itself again with every driver but one switched off.
"""

import json
import os
import re
import sys
from typing import Any

_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def main(path: str, job: dict[str, Any]) -> Any:
    import pyogrio  # type: ignore[import-untyped]

    if others := set(pyogrio.list_drivers()) - {job["driver"]}:
        if "second" in job:
            raise SystemExit("GDAL has kept drivers that were switched off.")
        settings = {"GDAL_SKIP": ",".join(others), "OGR_SQLITE_LOAD_EXTENSIONS": ""}
        again = [sys.executable, "-P", __file__, path, json.dumps(job | {"second": True})]
        os.execve(sys.executable, again, os.environ | settings | {"PROJ_NETWORK": "OFF"})
    if job["driver"] == "OSM":
        layer = "points" if job["kind"] == "Point" else "lines"
        where = "railway IS NOT NULL" if layer == "lines" else None
        return _features(path, layer, job, [], where)
    layers = {name: kind or "" for name, kind in pyogrio.list_layers(path)}
    if job["layer"]:
        fitting = [name for name in layers if name.lower() == job["layer"].lower()]
    else:
        fitting = [name for name, kind in layers.items() if job["kind"] in kind]
        fitting = fitting or [name for name, kind in layers.items() if kind] or list(layers)
    if len(fitting) != 1:
        names = ", ".join(list(layers)[:30]) or "none"
        return f"The file holds these layers: {names}. Name one in the option “sheet”."
    notes = [f"Read the layer “{fitting[0]}”, one of {len(layers)}."] * (len(layers) > 1)
    return _features(path, fitting[0], job, notes, None)


def _features(path: str, layer: str, job: dict[str, Any], notes: list[str], where: Any) -> Any:
    import shapely
    from pyogrio.raw import read  # type: ignore[import-untyped]

    about, _, shapes, columns = read(
        path, layer=layer, where=where, force_2d=True, datetime_as_string=True
    )
    count = len(shapes) if shapes is not None else len(columns[0])
    if count > job["rows"] or (shapes is not None and _size(shapes) > job["most"]):
        return "The layer has too many features or points. Split or simplify it."
    records: list[dict[str, Any]] = [{} for _ in range(count)]
    for name, column in zip(about["fields"], columns, strict=True):
        for record, value in zip(records, column.tolist(), strict=True):
            record[name] = None if value != value else value  # a blank number is NaN
    # A GeoPackage must name a system, and has these stand-ins for none.
    crs = None if "ndefined" in (about["crs"] or "")[:40] else about["crs"]
    for record, shape in zip(records, () if shapes is None else shapes, strict=False):
        if job["driver"] == "OSM":
            _as_tags(record, "node" if layer == "points" else "way")
        if shape is not None:
            drawn = shapely.from_wkb(shape, on_invalid="ignore") or shapely.LineString()
            record["geometry"] = dict(shapely.geometry.mapping(drawn)) | {"crs": crs}
    return {"records": records, "notes": notes}


def _size(shapes: Any) -> int:
    return sum(len(shape) for shape in shapes if shape is not None)


def _as_tags(record: dict[str, Any], kind: str) -> None:
    tags = {k: re.sub(r"\\(.)", r"\1", v) for k, v in _TAG.findall(record.pop("other_tags") or "")}
    tags |= {name: value for name, value in record.items() if value is not None}
    record.clear()
    record.update(tags, id=f"{kind}/{tags['osm_id']}")


if __name__ == "__main__":
    json.dump(main(sys.argv[1], json.loads(sys.argv[2])), sys.stdout, default=str)
