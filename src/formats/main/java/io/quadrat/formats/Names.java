package io.quadrat.formats;

import io.quadrat.v1.Collider;

/** Turns the names in a file into ids and keys. */
public final class Names {
  private static final String LARGEST = Long.toUnsignedString(-1);

  private Names() {}

  /** Whether it is a whole number as those are usually written. 00501 is not. */
  public static boolean isId(String name) {
    String text = digits(name);
    return !text.isEmpty()
        && text.length() <= LARGEST.length()
        && text.chars().allMatch(c -> c >= '0' && c <= '9')
        && (text.length() == 1 || text.charAt(0) != '0')
        && (text.length() < LARGEST.length() || text.compareTo(LARGEST) <= 0);
  }

  public static void give(Collider.Builder collider, String name, boolean asKey) {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("the id is empty");
    }
    if (asKey || !isId(name)) {
      collider.setKey(name);
    } else {
      collider.setId(Long.parseUnsignedLong(digits(name)));
    }
  }

  /** Data frames write a column of whole numbers as 1.0, 2.0 and so on. */
  private static String digits(String name) {
    return name.endsWith(".0") ? name.substring(0, name.length() - 2) : name;
  }
}
