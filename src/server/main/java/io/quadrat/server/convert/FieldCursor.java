package io.quadrat.server.convert;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import java.io.IOException;

/**
 * Goes through the fields of an encoded message. Its user takes some, and reads them in place. The
 * generated parser gets the others.
 */
final class FieldCursor {
  final byte[] bytes;
  private final int from;
  private final CodedInputStream in;
  private final Message.Builder rest;

  /** Where the fields begin that have been neither taken nor parsed. */
  private int unread;

  private int tag;
  private int tagStart;
  private int start;

  /** Looks at a field, and may take it. */
  interface Reader {
    void read(FieldCursor field) throws IOException;
  }

  FieldCursor(byte[] bytes, int from, int length, Message.Builder rest) {
    this.bytes = bytes;
    this.from = from;
    this.rest = rest;
    in = CodedInputStream.newInstance(bytes, from, length);
    unread = from;
  }

  /** The tag of a message, a text or packed numbers. */
  static int tag(int field) {
    return field << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
  }

  void forEach(Reader reader) throws IOException {
    while (next()) {
      reader.read(this);
    }
    parseEarlier();
  }

  private boolean next() throws IOException {
    tagStart = end();
    tag = in.readTag();
    start = end();
    if (tag == 0) {
      return false;
    }
    if (WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
      int length = in.readRawVarint32();
      start = end();
      in.skipRawBytes(length);
    } else {
      in.skipField(tag);
    }
    return true;
  }

  /** Takes the present field, if it has this tag. */
  boolean take(int wanted) throws IOException {
    if (tag == wanted) {
      parseEarlier();
      unread = end();
    }
    return tag == wanted;
  }

  /** Of the present field's value. */
  int start() {
    return start;
  }

  int length() {
    return end() - start;
  }

  /** For a field that is a message. */
  FieldCursor enter(Message.Builder itsRest) {
    return new FieldCursor(bytes, start, length(), itsRest);
  }

  private int end() {
    return from + in.getTotalBytesRead();
  }

  private void parseEarlier() throws IOException {
    if (unread < tagStart) {
      rest.mergeFrom(bytes, unread, tagStart - unread);
    }
  }
}
