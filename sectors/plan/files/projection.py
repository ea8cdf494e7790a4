"""Coordinates of a stated system to WGS 84."""

import re
from functools import lru_cache

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from tabular import Refused

# Only codes and WKT: a PROJ string could name files of this machine.
_CODE = re.compile(r"(?:.*(EPSG|ESRI)\b.*[:/# ])?([0-9]{4,6})", re.I)
_WKT = re.compile(r"(PROJCS|GEOGCS|COMPD_CS|PROJCRS|GEOGCRS|GEODCRS|COMPOUNDCRS)\s*\[", re.I)
_LONGEST = 10_000


@lru_cache(maxsize=16)
def system(name: str) -> CRS | None:
    """Returns the coordinate system with this name, or None for WGS 84 itself."""
    if re.search(r"(CRS:?84h?|^WGS ?84)$", name, re.I):
        return None
    try:
        if len(name) < 100 and (match := _CODE.fullmatch(name)):
            crs = CRS.from_authority((match[1] or "EPSG").upper(), match[2])
        elif len(name) < _LONGEST and _WKT.match(name):
            crs = CRS.from_wkt(name)
        else:
            raise ValueError
        if not (crs.is_projected or crs.is_geographic):
            raise ValueError
    except (ProjError, ValueError):
        raise Refused(
            f"The coordinate system {name[:60]!r} is unknown. "
            "Give its code in the option “crs”, such as EPSG:28992."
        ) from None
    return None if crs.equals("EPSG:4326", ignore_axis_order=True) else crs


def convert(points: list[list[float]], crs: CRS) -> None:
    """Converts positions in place, easting first, to a centimetre. Failures become infinite."""
    try:
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        lons, lats = transformer.transform([p[0] for p in points], [p[1] for p in points])
    except ProjError:
        raise Refused(f"{crs.name} cannot be converted to WGS 84.") from None
    for point, lon, lat in zip(points, lons, lats, strict=True):
        point[:] = round(lon, 7), round(lat, 7)


def is_meant_for(crs: CRS, lon: float, lat: float) -> bool:
    """Whether the system suits the place, with a margin: railways use their grid across borders."""
    area = crs.area_of_use
    if area is None or area.west > area.east:
        return True
    return area.west - 10 <= lon <= area.east + 10 and area.south - 5 <= lat <= area.north + 5
