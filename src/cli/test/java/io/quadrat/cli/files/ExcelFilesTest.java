package io.quadrat.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExcelFilesTest {
  private static final String HEAD =
      "<row r='1'>" + text("A1", "x") + text("B1", "y") + text("C1", "v") + "</row>";
  private static final String PLACE = "<c><v>1</v></c><c><v>2</v></c>";

  @Test
  void aWorkbookHasDatesPaddedCodesAndSeveralSheets() throws IOException {
    String places =
        "<row r='1'>"
            + text("A1", "Places")
            + "</row><row r='3'>"
            + text("A3", "lat")
            + text("B3", "lon")
            + text("C3", "day")
            + text("D3", "zip")
            + text("E3", "note")
            + "</row><row r='4'><c r='A4'><v>48.856599999999998</v></c><c r='B4'><f>1+1</f><v>2</v></c><c r='C4' s='1'><v>44269</v></c><c r='D4' s='2'><v>501</v></c></row>";
    String about = "<row r='1'>" + text("A1", "About") + "</row>";
    assertThat(Parsed.bytes(workbook(about, places)).summary())
        .isEqualTo("globe point 2 48.8566 day='2021-03-14' zip='00501'");
    assertThat(Parsed.refusal(() -> Parsed.bytes(workbook(places, places))))
        .contains("sheets \"s1\", \"s2\"; choose with --layer");
    assertThat(Parsed.bytes(workbook(places, places), "--layer", "S2").colliders()).hasSize(1);
    assertThat(Parsed.refusal(() -> Parsed.bytes(workbook(about, places.replace("D4", "ZZZZZZ4")))))
        .contains("outside the sheet");
  }

  @Test
  void aWorkbooksOwnNumbersKeepTheirValueBesideDecimalCommas() throws IOException {
    String head =
        "<row r='1'>" + text("A1", "lat") + text("B1", "lon") + text("C1", "n") + "</row>";
    String row =
        "<row r='2'>"
            + text("A2", "48,85")
            + text("B2", "2,35")
            + "<c r='C2'><v>1.234</v></c></row>";
    assertThat(Parsed.bytes(workbook(head + row, "")).summary())
        .isEqualTo("globe point 2.35 48.85 n=1.234");
    assertThat(Parsed.bytes(workbook(row, ""), "--x", "2", "--y", "1").summary())
        .startsWith("plane point 2.35 48.85");
  }

  @Test
  void escapesDurationsAndAsianAndIsoDatesAreRead() throws IOException {
    assertThat(Parsed.fixture("isodate.xlsx").summary())
        .isEqualTo(
            "globe point 139.5 35.5 cjkdate='2023-03-15' date='2023-03-15' hours='PT36H' iso='2023-03-15'"
                + " note='one\\r\\ntwo' ruby='東京' time='2023-03-16' zip9='005011234'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "31|45000|'2023-03-15'",
        "58|45000|'2023-03-15'",
        "81|45000|'2023-03-15'",
        "55|45000|'2023-03-15'",
        "55|0.5|'12:00'",
        "32|0.25|'06:00'",
        "46|0.5|'PT12H'",
        "14|1|'1900-01-01'",
        "14|60|'1900-02-29'",
        "14|61|'1900-03-01'",
        "14|-1|'1899-12-29'",
        "14|3000000|3000000",
        "22|45000.75|'2023-03-15T18:00'",
        "10|0.12345|0.12345",
        "48|12345|12345",
        "[h]:mm|1.5|'PT36H'",
        "[mm]|-0.0625|'-PT1H30M'",
        "h:mm|1.25|'PT30H'",
        "h:mm AM/PM|45000.5|'2023-03-15T12:00'",
        "mm:ss.00|0.00001|'00:00:00.864'",
        "mmm|45000|'2023-03-15'",
        "[$-411]ggge\"年\"|45000|'2023-03-15'",
        "[$-F800]dddd\\, mmmm dd;@|45000|'2023-03-15'",
        "0.00 USD|12|12",
        "0\" days\"|12|12",
        "[Red]General|12|12",
        "0.0E+00|12|12",
        "[&lt;=99999]00000;00000\\-0000|501|'00501'",
        "[&lt;=99999]00000;00000\\-0000|5011234|'005011234'",
        "[&gt;9999]yyyy;0|12|12",
        "000;-000|7|'007'",
        "0|9007199254740993|'9007199254740993'"
      })
  void aNumberFormatSaysWhatANumberIs(String format, String number, String value)
      throws IOException {
    assertThat(value("", format, "<c s='1'><v>" + number + "</v></c>")).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "<c t='b'><v>1</v></c>|'true'",
        "<c t='d'><v>2023-03-15T08:30:00.000</v></c>|'2023-03-15T08:30'",
        "<c t='d'><v>2023-03-15</v></c>|'2023-03-15'",
        "<c t='str'><f>A1</f><v>a_x0009_b_x005F_x000D_</v></c>|'a\\tb_x000D_'",
        "<c t='inlineStr'><is><r><t>New </t></r><r><rPr><b/></rPr><t>York</t></r><rPh><t>no</t></rPh></is></c>|'New York'"
      })
  void everyTypeOfCellIsRead(String cell, String value) throws IOException {
    assertThat(value("", "0", cell)).isEqualTo(value);
  }

  @Test
  void daysMayCountFrom1904() throws IOException {
    for (String flag : new String[] {"1", "true"}) {
      assertThat(value("<workbookPr date1904='" + flag + "'/>", "14", "<c s='1'><v>43538</v></c>"))
          .isEqualTo("'2023-03-15'");
    }
  }

  @Test
  void aFormulaWithoutAResultIsRefusedUnlessItsRowHasNoPlace() throws IOException {
    assertThat(Parsed.refusal(() -> value("", "0", "<c><f>1+1</f><v/></c>")))
        .contains("row 2 has a formula without a result");
    assertThat(
            Parsed.refusal(
                () -> value("<calcPr fullCalcOnLoad='1'/>", "0", "<c><f>1+1</f><v>0</v></c>")))
        .contains("without a result");
    assertThat(value("", "0", "<c><f>1-1</f><v>0</v></c>")).isEqualTo("0");
    assertThat(
            Parsed.bytes(
                    workbook(
                        HEAD
                            + "<row>"
                            + PLACE
                            + "</row><row>"
                            + "<c><f>SUM(A2)</f></c>"
                            + text("C3", "Total")
                            + "</row>",
                        ""))
                .summary())
        .isEqualTo("plane point 1 2");
    assertThat(Parsed.refusal(() -> value("", "0", "<c t='z'><v>1</v></c>")))
        .contains("\"z\" is not a known type");
  }

  @Test
  void aMergedCellIsInEachOfItsRows() throws IOException {
    String rows =
        HEAD
            + "<row>"
            + PLACE
            + text("C2", "north")
            + "</row>"
            + ("<row>" + PLACE + "</row>").repeat(2);
    assertThat(
            Parsed.bytes(
                    workbook(
                        "",
                        "0",
                        "<sheetData>"
                            + rows
                            + "</sheetData><mergeCells><mergeCell ref='C2:C3'/></mergeCells>",
                        ""))
                .summary())
        .isEqualTo("plane point 1 2 v='north'; point 1 2 v='north'; point 1 2");
  }

  @Test
  void aDecimalCommaElsewhereLeavesATrueNumberAlone() throws IOException {
    String rows =
        HEAD
            + "<row>"
            + text("A2", "1,5")
            + text("B2", "2,5")
            + "</row><row>"
            + PLACE
            + "<c><v>1.234</v></c></row>";
    assertThat(Parsed.bytes(workbook(rows, "")).summary())
        .isEqualTo("plane point 1.5 2.5; point 1 2 v=1.234");
    assertThat(Parsed.bytes(workbook(rows, ""), "--decimal", "comma").summary())
        .isEqualTo("plane point 1.5 2.5; point 1 2 v=1.234");
  }

  private static String value(String settings, String format, String cell) throws IOException {
    return Parsed.bytes(
            workbook(
                settings,
                format,
                "<sheetData>" + HEAD + "<row>" + PLACE + cell + "</row></sheetData>",
                ""))
        .summary()
        .replace("plane point 1 2 v=", "");
  }

  private static String text(String address, String text) {
    return "<c r='" + address + "' t='inlineStr'><is><t>" + text + "</t></is></c>";
  }

  private static byte[] workbook(String first, String second) throws IOException {
    return workbook(
        "", "14", "<sheetData>" + first + "</sheetData>", "<sheetData>" + second + "</sheetData>");
  }

  /** Style 1 has the format, which is a code or the number of one that is built in. */
  private static byte[] workbook(String settings, String format, String first, String second)
      throws IOException {
    return Parsed.zip(
        Maps.transformValues(
            Map.of(
                "xl/workbook.xml",
                "<workbook xmlns:r='http://purl.oclc.org/ooxml/officeDocument/relationships'>"
                    + settings
                    + "<sheets><sheet name='s1' r:id='a'/><sheet name='s2' r:id='b'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Target='worksheets/1.xml'/><Relationship Id='b' Target='/xl/worksheets/2.xml'/></Relationships>",
                "xl/styles.xml",
                "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='00000'/><numFmt numFmtId='165' formatCode='"
                    + format
                    + "'/></numFmts><cellXfs><xf numFmtId='0'/><xf numFmtId='"
                    + (format.matches("\\d+") ? format : "165")
                    + "'/><xf numFmtId='164'/></cellXfs></styleSheet>",
                "xl/worksheets/1.xml",
                "<worksheet>" + first + "</worksheet>",
                "xl/worksheets/2.xml",
                "<worksheet>" + second + "</worksheet>"),
            xml -> xml.getBytes(UTF_8)));
  }
}
