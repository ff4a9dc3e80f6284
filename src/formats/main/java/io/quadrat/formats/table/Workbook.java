package io.quadrat.formats.table;

import com.google.common.io.Files;
import com.google.common.primitives.Ints;
import io.quadrat.formats.Archive;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Source;
import io.quadrat.formats.Xml;
import io.quadrat.formats.XmlElement;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** What the sheets of an .xlsx file share: their list, their text and their number formats. */
final class Workbook {
  /** Whether its days count from 1904, as on early Macs. */
  final boolean from1904;

  /** Whether it was written by a program that leaves its formulas for Excel to work out. */
  final boolean uncalculated;

  private final Source source;
  private final Archive archive;
  private final XmlElement book;
  private final Map<String, XmlElement> links = new HashMap<>();
  private final List<String> texts = new ArrayList<>();
  private final List<ExcelFormat> formats = new ArrayList<>();

  Workbook(Source source, Archive archive) throws IOException {
    this.source = source;
    this.archive = archive;
    String name =
        archive.names().stream()
            .filter(each -> each.matches("(?i)xl/workbook\\d*\\.xml"))
            .findFirst()
            .orElse("xl/workbook.xml");
    book = whole(part(name));
    from1904 = says("workbookPr", "date1904");
    uncalculated = says("calcPr", "fullCalcOnLoad");
    whole(part("xl/_rels/" + name.substring(3) + ".rels"))
        .all("Relationship")
        .forEach(link -> links.put(link.attribute("Id"), link));
    Optional<Source> styles = shared("styles");
    if (styles.isPresent()) {
      readFormats(whole(styles.get()));
    }
    Optional<Source> strings = shared("sharedStrings");
    if (strings.isPresent()) {
      readTexts(strings.get());
    }
  }

  /** By their names, in order. */
  Map<String, Source> sheets(boolean hiddenToo) {
    Map<String, Source> sheets = new LinkedHashMap<>();
    for (XmlElement sheet : book.all("sheets").flatMap(all -> all.all("sheet")).toList()) {
      String name = ExcelXml.unescaped(sheet.attribute("name"));
      XmlElement link = links.get(sheet.attribute("id"));
      // A sheet of macros has no part.
      if (!sheet.attribute("id").isEmpty()
          && (hiddenToo || !sheet.attribute("state").matches("hidden|veryHidden"))) {
        if (link == null) {
          throw invalid("the sheet \"" + name + "\" is missing");
        }
        sheets.put(name, part(target(link)));
      }
    }
    return sheets;
  }

  String text(String index) {
    Integer place = Ints.tryParse(index);
    if (place == null || place < 0 || place >= texts.size()) {
      throw invalid("a cell's shared text is missing");
    }
    return texts.get(place);
  }

  ExcelFormat format(String style) {
    int place = number(style);
    return place >= 0 && place < formats.size() ? formats.get(place) : ExcelFormat.GENERAL;
  }

  BadFile invalid(String cause) {
    return new BadFile(source.name() + " is not a valid Excel workbook: " + cause);
  }

  private void readFormats(XmlElement styles) {
    Map<Integer, ExcelFormat> known = new HashMap<>();
    styles
        .all("numFmts")
        .flatMap(all -> all.all("numFmt"))
        .forEach(
            format ->
                known.put(
                    number(format.attribute("numFmtId")),
                    new ExcelFormat(format.attribute("formatCode"))));
    styles
        .all("cellXfs")
        .flatMap(all -> all.all("xf"))
        .forEach(
            style ->
                formats.add(
                    known.computeIfAbsent(
                        number(style.attribute("numFmtId")), ExcelFormat::builtIn)));
  }

  private void readTexts(Source part) throws IOException {
    Xml.each(part, "XML", name -> false, element -> {});
    try (ExcelXml xml = new ExcelXml(part)) {
      for (String name = xml.nextIn("sst"); !name.isEmpty(); name = xml.nextIn("sst")) {
        if (name.equals("si")) {
          texts.add(xml.richText());
        }
      }
    }
  }

  private boolean says(String element, String flag) {
    return book.all(element).anyMatch(each -> each.attribute(flag).matches("1|true"));
  }

  private Optional<Source> shared(String kind) {
    String name =
        links.values().stream()
            .filter(link -> link.attribute("Type").endsWith("/" + kind))
            .map(Workbook::target)
            .findFirst()
            .orElse("xl/" + kind + ".xml");
    return archive.find(name).map(found -> archive.entry(name));
  }

  private Source part(String name) {
    return archive
        .find(name)
        .map(found -> archive.entry(name))
        .orElseThrow(() -> invalid(name + " is missing"));
  }

  private static String target(XmlElement link) {
    String target = link.attribute("Target").replace('\\', '/');
    return Files.simplifyPath(target.startsWith("/") ? target.substring(1) : "xl/" + target);
  }

  private static XmlElement whole(Source part) throws IOException {
    List<XmlElement> root = new ArrayList<>();
    Xml.each(part, "XML", name -> true, root::add);
    return root.get(0);
  }

  private static int number(String text) {
    return Objects.requireNonNullElse(Ints.tryParse(text), 0);
  }
}
