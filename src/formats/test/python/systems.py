"""Prints what GDAL makes of each EPSG and Esri system, and of the given PROJ strings.

Each line is JSON: a system's texts, and places all over its area. A place is x and y as ogr2ogr
writes them, then longitude and latitude on the system's own datum, then on WGS 84.
"""

import functools
import json
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from osgeo import gdal, osr  # type: ignore[import-not-found]

SHARES = (0.04, 0.27, 0.52, 0.73, 0.96)
KINDS = (
    osr.OSR_CRS_TYPE_GEOGRAPHIC_2D,
    osr.OSR_CRS_TYPE_GEOGRAPHIC_3D,
    osr.OSR_CRS_TYPE_PROJECTED,
    osr.OSR_CRS_TYPE_COMPOUND,
)
Area = tuple[float, float, float, float]


def system(text: str) -> Any:
    made = osr.SpatialReference()
    made.SetFromUserInput(text)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made


@functools.cache
def shift(base: str) -> Any:
    """Finding a datum's shifts is the slow part, and many systems share one."""
    return osr.CoordinateTransformation(system(base), system("EPSG:4326"))


def places(crs: Any, area: Area) -> Iterator[list[float]]:
    west, south, east, north = area
    base = crs.CloneGeogCS()
    base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    unit = math.degrees(base.GetAngularUnits())
    meridian = float(base.GetAttrValue("PRIMEM", 1))
    project = osr.CoordinateTransformation(base, crs)
    undo = osr.CoordinateTransformation(crs, base)
    to_wgs84 = shift(base.ExportToWkt(["FORMAT=WKT2"]))
    for across in SHARES:
        for up in SHARES:
            longitude = west + across * (east - west + (360 if east < west else 0))
            latitude = south + up * (north - south)
            own = math.remainder(longitude - meridian, 360) / unit, latitude / unit
            with suppress(RuntimeError):
                xy, shifted = (
                    project.TransformPoint(*own),
                    to_wgs84.TransformPoint(*own),
                )
                place = [*xy[:2], longitude, latitude, *shifted[:2]]
                # Far from its centre, a method's series may fail in GDAL too.
                back = undo.TransformPoint(*xy)[:2]
                if all(map(math.isfinite, place)) and math.dist(own, back) < 1e-6:
                    yield place


def describe(name: str, area: Area) -> None:
    crs = system(name)
    line = {"name": name, "places": list(places(crs, area))}
    if not name.startswith("+"):
        for form in ("WKT1_GDAL", "WKT1_ESRI"):
            with suppress(RuntimeError):
                line[form] = crs.ExportToWkt([f"FORMAT={form}"])
        # A PROJ string has no way to say that angles are in grads.
        if crs.IsProjected() or math.isclose(crs.GetAngularUnits(), math.radians(1)):
            with suppress(RuntimeError):
                line["PROJ"] = crs.ExportToProj4()
    print(json.dumps(line))


def main() -> None:
    osr.UseExceptions()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
    gdal.SetConfigOption("OSR_ADD_TOWGS84_ON_EXPORT_TO_PROJ4", "NO")
    for given in sys.argv[1:]:
        with suppress(RuntimeError):
            describe(given, (-5, 35, 25, 65))
    for authority in ("EPSG", "ESRI"):
        for info in osr.GetCRSInfoListFromDatabase(authority):
            if info.type in KINDS and info.bbox_valid:
                # GDAL has no way from some to WGS 84, such as those of other planets.
                with suppress(RuntimeError):
                    describe(
                        f"{authority}:{info.code}",
                        (
                            info.west_lon_degree,
                            info.south_lat_degree,
                            info.east_lon_degree,
                            info.north_lat_degree,
                        ),
                    )


main()
