/** The formats of mapping programs: KML, GPX, Shapefile and GeoPackage. */
package io.quadrat.formats.maps;
