package io.quadrat.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonFilesTest {
  private static final String TOPOLOGY =
      "{'type':'Topology','transform':{'scale':[0.5,1],'translate':[10,20]},'arcs':[[[0,0],[4,0],[0,2]],[[0,0],[4,2]]],'objects':{"
          + "'zones':{'type':'GeometryCollection','geometries':[{'type':'Polygon','id':'01','arcs':[[0,-2]]},{'type':null},{'type':'Point','id':'10','coordinates':[2,2],'properties':{'n':1}}]},"
          + "'edge':{'type':'LineString','arcs':[-1]}}}";

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      value = {
        "{'latitude':9,'longitude':9,'results':[{'lat':1,'lon':2},{'lat':3,'lon':4}]} => => globe point 2 1; point 4 3",
        "{'type':'Point','crs':{'properties':{'name':'urn:ogc:def:crs,crs:EPSG::3857,crs:EPSG::5703'}},'coordinates':[111319.491,0]} => => globe point 1 0",
        "{'ttl':5,'data':{'stations':[{'station_id':'72','lat':1,'lon':2,'n':3}]}} => => globe #72 point 2 1 n=3",
        "{'center':{'lat':0,'lon':0},'results':[{'id':'a','location':{'lat':1,'lng':2,'city':'x'}},{'id':'b','location':null}]} => => globe a point 2 1 location={'city':'x'}",
        "{'lands':[{'places':[{'lat':1,'lon':2}]},{'places':[{'lat':3,'lon':4}]}]} => => globe point 2 1; point 4 3",
        "{'JFK':{'lat':1,'lon':2},'SFO':{'lat':3,'lon':4}} => => globe JFK point 2 1; SFO point 4 3",
        "{'a':[{'x':1,'y':2}],'b':[{'x':3,'y':4}]} => --layer b => plane point 3 4",
        "[{'lnglat':[2,1,9]},{'latlng':[1,2]},{'coordinates':[2,1]},{'location':'1,2'}] => => globe point 2 1 altitude=9; point 2 1; point 2 1; point 2 1",
        "{'asset':{'version':1},'features':['wifi'],'lat':1,'lon':2}~{'lat':null,'lon':null} => => globe point 2 1 asset={'version':1.0} features=['wifi']",
        "[{'name':'a','geo_shape':{'type':'LineString','coordinates':[[0,0],[1,1]]}}] => => globe path 0 0 1 1 0 name='a'",
        "[{'id':1.2345678E7,'x':1,'y':2,'n':NaN,'big':9007199254740993},/* c */{'id':'k','x':1,'y':2},] => => plane #12345678 point 1 2 big='9007199254740993' n=null; k point 1 2",
        "{'features':[{'geometry':{'type':'Point','coordinates':[111319.49,0]}}],'crs':{'type':'name','properties':{'name':'urn:ogc:def:crs:EPSG::3857'}}} => => globe point 1 0",
        "{'type':'Point','coordinates':[3,4],'crs':{'properties':{'name':'urn:ogc:def:crs:OGC:1.3:CRS84'}}} => => globe point 3 4",
        "{'spatialReference':{'wkid':102100},'features':[{'attributes':{'n':1},'geometry':{'x':111319.49,'y':0}}]} => => globe point 1 0 n=1",
        "{'features':[{'attributes':{},'geometry':{'rings':[[[1,1],[2,1],[1,2]],[[0,0],[0,9],[9,0]]]}}]} => => globe area 9 0 0 9 0 0 1 1 2 1 1 2",
        "{'elements':[{'type':'node','id':7,'lat':1,'lon':2,'tags':{'a':'b'}},{'type':'way','id':7,'center':{'lat':3,'lon':4}}]} => => globe #7 point 2 1 a='b'; way/7 point 4 3",
        "{'elements':[{'type':'way','id':1,'nodes':[1,2,3,1],'tags':{'building':'yes'}},{'type':'way','id':2,'nodes':[1,2,3,1],'tags':{'highway':'path'}},{'type':'node','id':1,'lat':0,'lon':0},{'type':'node','id':2,'lat':0,'lon':1},{'type':'node','id':3,'lat':1,'lon':0}]} => => globe way/1 polygon 0 0 1 0 0 1 0 0 building='yes'; way/2 path 0 0 1 0 0 1 0 0 0 highway='path'",
        TOPOLOGY
            + " => --layer zones => globe 01 polygon 10 20 12 20 12 22 10 20; 10 point 11 22 n=1",
        TOPOLOGY + " => --layer edge => globe path 12 22 12 20 10 20 0"
      })
  void aFileMeans(String json, String flags, String summary) throws IOException {
    assertThat(Parsed.brief(json, flags).summary()).isEqualTo(summary);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      value = {
        TOPOLOGY + " => objects \"zones\", \"edge\"; choose with --layer",
        "{'a':[{'x':1,'y':2}],'b':{'c':[{'x':3,'y':4}]}} => lists \"a\", \"b.c\"; choose with --layer",
        "[{'lat':1,'lon':2},{'lat':1}] => item 2: it has \"lat\", but no whole position",
        "[{'a':1}] => --x and --y",
        "{'type':'Point','coordinates':[530000,180000]} => --crs",
        "{'type':'Point','coordinates':[1,2],'crs':{'properties':{'name':'EPSG:1'}}} => EPSG:1 cannot be converted"
      })
  void aFileIsRefusedWithItsCause(String json, String cause) {
    assertThat(Parsed.refusal(() -> Parsed.brief(json, null))).contains(cause);
  }

  @Test
  void aLargeWholeNumberKeepsEveryDigit() throws IOException {
    assertThat(Parsed.fixture("bigint.geojson").summary()).contains("h3='617700169958293503'");
  }

  @Test
  void aRelationIsJoinedFromItsWays() throws IOException {
    String ways =
        Stream.of("0 0,9 0,9 9", "0 0,0 9,9 9", "4 4,6 4,5 6,4 4")
            .map(
                way ->
                    "{'type':'way','geometry':["
                        + way.replaceAll("(\\d) (\\d)", "{'lon':$1,'lat':$2}")
                        + "]}")
            .collect(Collectors.joining(","));
    Parsed lake =
        Parsed.brief(
            "{'elements':[{'type':'relation','id':3,'tags':{'type':'multipolygon'},'members':["
                + ways
                + "]}]}",
            null);
    assertThat(List.of(lake.at(1, 8), lake.at(5, 5)))
        .containsExactly(List.of("relation/3"), List.of());
  }
}
