package io.quadrat.index.search;

import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Ids;
import java.nio.LongBuffer;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * The answers to a batch of queries. Most are plain: only ids. Those lie end to end in one column,
 * with no object for each, and {@link #get} copies them out. Not thread-safe.
 */
public final class HitList extends AbstractList<Hits> implements RandomAccess {
  private final int[] ends;
  private long[] ids;
  private @Nullable Hits @Nullable [] others;
  private int size;
  private int length;

  /** For so many answers, with about so many ids in all. */
  public HitList(int answers, int expectedIds) {
    this(answers, new long[expectedIds]);
  }

  /**
   * Takes an array over as its column. The answers may be read from that, each before it is added.
   */
  public HitList(int answers, long[] column) {
    ends = new int[answers];
    ids = column;
  }

  public static HitList of(List<Hits> answers) {
    if (answers instanceof HitList list) {
      return list;
    }
    HitList list = new HitList(answers.size(), 0);
    answers.forEach(list::add);
    return list;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Hits get(int answer) {
    Hits other = other(Objects.checkIndex(answer, size));
    return other != null
        ? other
        : new Hits(count(answer), Arrays.copyOfRange(ids, start(answer), ends[answer]), null, null);
  }

  public boolean isPlain(int answer) {
    return other(answer) == null;
  }

  /** The array that has an answer's ids from its {@link #start} on. Only to be read. */
  public long[] column(int answer) {
    Hits other = other(answer);
    return other == null ? ids : other.ids();
  }

  /**
   * The ids of all answers end to end, which are so many. The array may be longer, and is only to
   * be read.
   */
  public long[] allIds(int count) {
    if (count == length) {
      return ids;
    }
    long[] all = new long[count];
    for (int answer = 0, at = 0; answer < size; at += count(answer++)) {
      System.arraycopy(column(answer), start(answer), all, at, count(answer));
    }
    return all;
  }

  public int start(int answer) {
    return answer == 0 || !isPlain(answer) ? 0 : ends[answer - 1];
  }

  /** How many ids an answer lists. */
  public int count(int answer) {
    Hits other = other(answer);
    return other == null ? ends[answer] - start(answer) : other.ids().length;
  }

  /** See {@link Hits#bytes}. */
  public long bytes(int answer, Query query) {
    Hits other = other(answer);
    return other == null ? (long) Hits.BYTES_AN_ID * count(answer) : other.bytes(query);
  }

  @Override
  public boolean add(Hits hits) {
    if (hits.isPlain()) {
      append(hits.ids(), 0, hits.count());
    } else {
      others = others == null ? new Hits[ends.length] : others;
      others[size] = hits;
    }
    close();
    return true;
  }

  /** Adds a plain answer with the ids of some rows. */
  void add(Colliders all, RowList rows) {
    reserve(rows.size);
    for (int i = 0; i < rows.size; i++) {
      ids[length + i] = all.id(rows.items[i]);
    }
    length += rows.size;
    close();
  }

  /** Adds a plain answer with the next so many ids. */
  public void add(LongBuffer from, int count) {
    reserve(count);
    from.get(ids, length, count);
    length += count;
    close();
  }

  /** Makes a plain answer of another list a part of the one that {@link #close} will add. */
  public void append(HitList from, int answer) {
    append(from.ids, from.start(answer), from.count(answer));
  }

  /** Adds the parts that have been appended as one answer. */
  public void close() {
    ends[size++] = length;
  }

  /** Puts the ids of the last answer in their order. */
  public void sortLast() {
    Ids.sort(ids, start(size - 1), length);
  }

  private void append(long[] from, int start, int count) {
    reserve(count);
    System.arraycopy(from, start, ids, length, count);
    length += count;
  }

  private void reserve(int more) {
    int needed = Math.addExact(length, more);
    if (needed > ids.length) {
      // The answers so far tell how long the others will be, but one may be far larger than the
      // rest.
      long likely = (long) needed * ends.length / (size + 1);
      ids =
          Arrays.copyOf(
              ids, (int) Math.min(likely + likely / 8, Math.min(8L * needed, needed + (1L << 20))));
    }
  }

  private @Nullable Hits other(int answer) {
    return others == null ? null : others[answer];
  }
}
