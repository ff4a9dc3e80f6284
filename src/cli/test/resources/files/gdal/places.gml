<?xml version="1.0" encoding="utf-8" ?>
<ogr:FeatureCollection
     gml:id="aFeatureCollection"
     xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
     xsi:schemaLocation="http://ogr.maptools.org/ places.xsd"
     xmlns:ogr="http://ogr.maptools.org/"
     xmlns:gml="http://www.opengis.net/gml/3.2">
  <gml:boundedBy><gml:Envelope srsName="urn:ogc:def:crs:EPSG::4326"><gml:lowerCorner>47.903 1.9093</gml:lowerCorner><gml:upperCorner>48.8566 2.3522</gml:upperCorner></gml:Envelope></gml:boundedBy>
                                                                                                                                                         
  <ogr:featureMember>
    <ogr:places gml:id="places.0">
      <gml:boundedBy><gml:Envelope srsName="urn:ogc:def:crs:EPSG::4326"><gml:lowerCorner>47.903 1.9093</gml:lowerCorner><gml:upperCorner>47.903 1.9093</gml:upperCorner></gml:Envelope></gml:boundedBy>
      <ogr:geometryProperty><gml:Point srsName="urn:ogc:def:crs:EPSG::4326" gml:id="places.geom.0"><gml:pos>47.903 1.9093</gml:pos></gml:Point></ogr:geometryProperty>
      <ogr:id>1</ogr:id>
      <ogr:city>Orléans</ogr:city>
      <ogr:zip>00501</ogr:zip>
      <ogr:visitors>12500</ogr:visitors>
      <ogr:rating>4.5</ogr:rating>
    </ogr:places>
  </ogr:featureMember>
  <ogr:featureMember>
    <ogr:places gml:id="places.1">
      <gml:boundedBy><gml:Envelope srsName="urn:ogc:def:crs:EPSG::4326"><gml:lowerCorner>48.8566 2.3522</gml:lowerCorner><gml:upperCorner>48.8566 2.3522</gml:upperCorner></gml:Envelope></gml:boundedBy>
      <ogr:geometryProperty><gml:Point srsName="urn:ogc:def:crs:EPSG::4326" gml:id="places.geom.1"><gml:pos>48.8566 2.3522</gml:pos></gml:Point></ogr:geometryProperty>
      <ogr:id>2</ogr:id>
      <ogr:city>Paris</ogr:city>
      <ogr:zip>75001</ogr:zip>
      <ogr:visitors>830</ogr:visitors>
      <ogr:rating>3.9</ogr:rating>
    </ogr:places>
  </ogr:featureMember>
</ogr:FeatureCollection>
