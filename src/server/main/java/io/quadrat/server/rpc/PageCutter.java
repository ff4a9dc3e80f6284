package io.quadrat.server.rpc;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/**
 * Keeps a stream's pages below the 4 MiB that stock clients take. The grid fills a page by an
 * estimate, which text outside ASCII or raised limits can put far off, so this goes by the encoded
 * size. A collider is never cut.
 */
final class PageCutter {
  private static final int MOST_BYTES = 2 << 20;

  /** A tag, and a number or the length of a message. */
  private static final int ITEM_BYTES = 12;

  private static final String MORE = "more";

  /** They stay with their ids. */
  private static final String EXITED_KEYS = "exited_keys";

  private PageCutter() {}

  @SuppressWarnings("unchecked") // The parts come from the page's own builder.
  static <M extends Message> List<M> cut(M page) {
    return page.getSerializedSize() <= MOST_BYTES ? List.of(page) : (List<M>) share(page);
  }

  /** Shares out the items of the repeated fields. All parts but the last say "more" if they can. */
  private static List<Message> share(Message whole) {
    List<FieldDescriptor> lists =
        whole.getDescriptorForType().getFields().stream()
            .filter(field -> field.isRepeated() && !field.getName().equals(EXITED_KEYS))
            .toList();
    Message.Builder rest = whole.toBuilder();
    lists.forEach(rest::clearField);
    FieldDescriptor keys = whole.getDescriptorForType().findFieldByName(EXITED_KEYS);
    Iterator<?> exitKeys =
        keys == null ? Collections.emptyIterator() : ((List<?>) whole.getField(keys)).iterator();
    Optional.ofNullable(keys).ifPresent(rest::clearField);
    Message blank = rest.build();

    List<Message> parts = new ArrayList<>();
    Message.Builder part = blank.toBuilder();
    long bytes = 0;
    for (FieldDescriptor field : lists) {
      for (Object item : items(whole, field)) {
        String key =
            field.getName().equals("exited") && exitKeys.hasNext()
                ? (String) exitKeys.next()
                : null;
        int size =
            ITEM_BYTES
                + (key == null ? 0 : 3 * key.length())
                + (item instanceof Message inner ? inner.getSerializedSize() : 0);
        if (bytes > 0 && bytes + size > MOST_BYTES) {
          parts.add(goingOn(part).build());
          part = blank.toBuilder();
          bytes = 0;
        }
        part.addRepeatedField(field, item);
        if (key != null) {
          part.addRepeatedField(keys, key);
        }
        bytes += size;
      }
    }
    parts.add(part.build());
    return parts;
  }

  /** An item that can say "more", as one watch's update can, is itself cut. */
  private static List<Object> items(Message whole, FieldDescriptor field) {
    List<Object> items = new ArrayList<>();
    for (Object item : (List<?>) whole.getField(field)) {
      if (item instanceof Message inner
          && inner.getSerializedSize() > MOST_BYTES
          && inner.getDescriptorForType().findFieldByName(MORE) != null) {
        items.addAll(share(inner));
      } else {
        items.add(item);
      }
    }
    return items;
  }

  private static Message.Builder goingOn(Message.Builder part) {
    FieldDescriptor more = part.getDescriptorForType().findFieldByName(MORE);
    return more == null ? part : part.setField(more, true);
  }
}
