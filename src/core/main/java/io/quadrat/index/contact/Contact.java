package io.quadrat.index.contact;

import org.jspecify.annotations.Nullable;

/** Two colliders, the one with the smaller id first. They sort by a, then b, unsigned. */
public record Contact(long a, long b) implements Comparable<Contact> {
  public static Contact of(long one, long other) {
    return Long.compareUnsigned(one, other) < 0 ? new Contact(one, other) : new Contact(other, one);
  }

  @Override
  public int compareTo(Contact other) {
    return a == other.a ? Long.compareUnsigned(b, other.b) : Long.compareUnsigned(a, other.a);
  }

  /** A record's own hash collides for the small ids that most worlds have. */
  @Override
  public int hashCode() {
    return Long.hashCode((a * 0x9E3779B97F4A7C15L + b) * 0x9E3779B97F4A7C15L);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Contact contact && a == contact.a && b == contact.b;
  }
}
