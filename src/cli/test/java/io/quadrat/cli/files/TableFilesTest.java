package io.quadrat.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableFilesTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      value = {
        "wkt.csv => => #1 point 2.3522 48.8566 city='Paris'",
        "latlon-column.csv => => globe point 2.3522 48.8566 name='Paris'; point -71.0589 42.3601",
        "dms.csv => => globe point 2.3522 48.8567 name='Paris'",
        "shops.xlsx => => globe #1 point 2.3522 48.8566 city='Paris' name='Corner Shop' opened='2021-03-14' rating=4.5 visitors=12500",
        "pickup.csv => => globe point -73.9855 40.758 fare=12.5 trip=1",
        "zip-keys.csv => --id zip => globe 00544 point -72.63 40.92; 10001 point",
        "thousands.csv => => einwohner=12500; #2 point 11.58 48.14 einwohner=830",
        "na.csv => => speed=12.5; #2 point 11.58 48.14",
        "total-row.csv => => #3 point -71.0589 42.3601 city='Boston' name='Green Market' opened='2020-07-25' rating=4.1 visitors=1042000",
        "gtfs-stops.txt => => globe 101 point -73.8986 40.8892"
      })
  void aSampleLoads(String name, String flags, String part) throws IOException {
    assertThat(Parsed.fixture(name, flags == null ? new String[0] : flags.split(" ")).summary())
        .contains(part)
        .doesNotContain("Total", "NA");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Breitengrad;Längengrad\n-33,5;-70,25",
        "Latitude (°N),Longitude (°E)\n-33.5,-70.25",
        "INTPTLAT\tINTPTLONG\n-33.5\t-70.25",
        "startLng,startLat\n\u221270.25,\u221233.5",
        "latitudeE7,longitudeE7\n-335000000,-702500000",
        "纬度,经度\n-33.5,-70.25",
        "lon lat\n-70.25   -33.5",
        "sep=;\nlat;lon;\n-33.5;-70.25",
        "lat,lon\ndeg,deg\n-33.5,-70.25\n(1 row)",
        "lat | lon\n----+----\n-33.5 | -70.25\nlat | lon",
        "\"Latitude\n(deg)\",\"Longitude\n(deg)\"\n-33.5,-70.25",
        "lat,lon\n33.5 S,70.25° W\nNA,NA",
        "lat,lon\nS 33 30.0,W 70 15.0",
        "lat,lon\n-33:30:00,-70d15m0s",
        "lat,lon\n33°30′0″S,70º15'00''W",
        "gps\n\"(-33.5, -70.25)\"",
        "position\n-33.5 -70.25",
        "Koordinaten;\n-33,5, -70,25;",
        "location\n70°15'W 33°30'S",
        "location\nS33 30 W70 15",
        "lon_lat\n-70.25/-33.5",
        "coordinates\n\"[-70.25, -33.5]\"",
        "the_geom\npoint(-70.25 -33.5)\nPOINT EMPTY",
        "geom\nSRID=3857;POINT(-7820194.23 -3961860.22)",
        "geom\n0101000020E610000000000000009051C00000000000C040C0",
        "geom\n\\x0000000001c051900000000000c040c00000000000",
        "shape\n\"{\"\"type\"\":\"\"Point\"\",\"\"coordinates\"\":[-70.25,-33.5]}\""
      })
  void everySpellingOfAPlaceIsTheSamePlace(String table) throws IOException {
    assertThat(Parsed.text(table).summary()).isEqualTo("globe point -70.25 -33.5");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      value = {
        "5,7~1,2~3,4 => --x 1 --y 2 => plane point 5 7; point 1 2; point 3 4",
        "0,1,2~7,8,9 => --x 1 --y 2 => plane point 8 9 0=7",
        "POINT (1 2)~POINT (3 4) => => globe point 1 2; point 3 4",
        "SRID=4326;MULTIPOINT ((1 2)) => => globe point 1 2",
        "1\tPOINT (1 2)~2\tPOINT (3 4) => --geometry 2 --id 1 => globe #1 point 1 2; #2 point 3 4",
        "latin,late,lat,lon~a,b,1,2 => => globe point 2 1 late='b' latin='a'",
        "id,lat,lon,quadrat~1,2,3,A4 => => globe #1 point 3 2 quadrat='A4'",
        "id,longitude,latitude,quadrat~1,2,3,4 => => globe #1 point 2 3 quadrat=4",
        "x,y,R$~1,2,120 => => plane point 1 2 R$=120",
        "lat,lon,n~1.5,2.5,'1,234'~1,2,'12,34,567.5' => => globe point 2.5 1.5 n=1234; point 2 1 n=1234567.5",
        "lat;lon;n~1,5;2,5;1 234,5~1;2;#N/A => => globe point 2.5 1.5 n=1234.5; point 2 1",
        "lat;lon;n~1.5;2.5;12.500 => => globe point 2.5 1.5 n=12.5",
        "x;y;n~1;2;12.500 => --decimal comma => plane point 1 2 n=12500",
        "lat,lon,lines,country~1.5,2,'1,2',NA~3,4,5,ZA => => globe point 2 1.5 country='NA' lines='1,2'; point 4 3 country='ZA' lines='5'",
        "name,lat,lon~Shell,1.5,2~Esso,2.5,3~Total,3.5,4 => => globe point 2 1.5 name='Shell'; point 3 2.5 name='Esso'; point 4 3.5 name='Total'",
        "name,lat,lon,n~a,1,2,3~Subtotal,,,3~b,2,3,4~Sum,3,5,7 => => globe point 2 1 n=3 name='a'; point 3 2 n=4 name='b'",
        "id,x,y~1,0,0~2,1,1 => --keys => plane 1 point 0 0; 2 point 1 1",
        "a_lat,a_lon,b_lat,b_lon~1,2,3,4 => --x b_lon => globe point 4 3 a_lat=1 a_lon=2",
        "location~'2, 48'~'151, -33' => => globe point 2 48; point 151 -33",
        "location~'2, 48' => --swap => globe point 2 48",
        "7,48.5,2.5 => --x 3 --y 2 --id 1 --geographic => globe #7 point 2.5 48.5",
        "pos_x,pos_y~1,2 => => plane point 1 2",
        "Easting,Northing~530000,180000 => --crs EPSG:27700 => globe point -0.1284 51.504",
        "min_lon,min_lat,max_lon,max_lat~1,2,3,4 => => globe rect 1 2 3 4",
        "wkt~'LINESTRING Z (0 0 1, 1 1 1)'~'POLYGON((0 0,2 0,0 2))' => => globe path 0 0 1 1 0; polygon 0 0 2 0 0 2 0 0",
        "wkt~POINT(530000 180000) => => plane point 530000 180000",
        "wkt~POINT(3 4) => --crs none => plane point 3 4",
        "lat,lon,outline~1,2,POINT Z (3 4 5) => --geometry outline => globe point 3 4 altitude=5 lat=1 lon=2",
        "x\ty\tname~1\t2\t'Le' Bar => => plane point 1 2 name='\\'Le\\' Bar'"
      })
  void aTableMeans(String table, String flags, String summary) throws IOException {
    assertThat(Parsed.brief(table, flags).summary()).isEqualTo(summary);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      value = {
        "a_lat,a_lon,b_lat,b_lon~1,2,3,4 => a_lon/a_lat and b_lon/b_lat; choose with --x and --y",
        "from,to~POINT(1 2),POINT(3 4) => from and to; choose with --geometry",
        "lat,lon~1,2~3, => line 3: lon is empty",
        "lat,lon~48 E,2 N => is not a longitude",
        "lat,lon~48°61,2 => not a number",
        "lat,lon~5400000,450000 => --crs",
        "wkt~POINT(40 -120) => --swap",
        "wkt~'CIRCULARSTRING(0 0,1 1,2 0)' => CONVERT_TO_LINEAR",
        "a,b~1,2 => name the columns with --x and --y"
      })
  void aTableIsRefusedWithItsCause(String table, String cause) {
    assertThat(Parsed.refusal(() -> Parsed.brief(table, null))).contains(cause);
  }

  @Test
  void whatIsSkippedOrGuessedIsSaid() throws IOException {
    assertThat(Parsed.brief("wkt~POINT (12 8)", null).said()).contains("taken as degrees");
    assertThat(Parsed.brief("wkt,lat,lon~POINT (12 8),1,2", null).said()).contains("--geometry");
    assertThat(
            Parsed.bytes(
                    Parsed.zip(
                        Map.of(
                            "a.geojson",
                            "{\"type\":\"Point\",\"coordinates\":[1,2]}".getBytes(UTF_8),
                            "b.csv",
                            new byte[0])))
                .said())
        .contains("Leaving out \"b.csv\"");
    assertThat(Parsed.fixture("total-row.csv").said())
        .contains("Skipping 1 row of totals, first on line 5");
    assertThat(Parsed.brief("x;y;n;m~1;2;1.234;1~1;2;3;2~;;4;3~1;2;5;soon", null).said())
        .contains(
            "1 row without a place, first on line 4",
            "1.234 is read as 1.234; --decimal comma",
            "\"m\" is text, as line 5 has \"soon\"");
  }

  @Test
  void metresAreNotTakenForDegreesEvenWhenBadRowsAreSkipped() {
    assertThat(Parsed.refusal(() -> Parsed.brief("lon,lat~10,10~500,900~800,700", "--skip-bad")))
        .contains("not degrees", "--crs");
  }

  @Test
  void anEncodingCanBeNamedAndAWrongOneIsRefused() throws IOException {
    byte[] table = "x,y,name\n1,2,東京".getBytes("Shift_JIS");
    assertThat(Parsed.bytes(table, "--encoding", "Shift_JIS").summary()).endsWith("name='東京'");
    assertThat(Parsed.refusal(() -> Parsed.bytes(table, "--encoding", "utf8")))
        .contains("not UTF-8");
    assertThat(Parsed.refusal(() -> Parsed.bytes(table, "--encoding", "klingon")))
        .contains("not a known encoding");
  }
}
