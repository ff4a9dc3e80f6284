/** JSON: GeoJSON, TopoJSON, Overpass, ArcGIS, lists of records, and Quadrat's own export. */
package io.quadrat.formats.json;
