package io.quadrat.server.http.http2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.util.ByteString;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DataLengthsTest {
  @Test
  void framesAreFoundHoweverTheirBytesAreCut() {
    Random random = new Random(1);
    for (int mostCut : new int[] {1, 3, 10, 70_000}) {
      ByteBuffer bytes = ByteBuffer.allocate(1 << 21).position(24);
      List<Integer> sent = new ArrayList<>();
      while (sent.size() < 100) {
        int length = random.nextInt(20) == 0 ? 66_000 : random.nextInt(12);
        int type = random.nextInt(3);
        bytes.putInt(length << 8 | type).position(bytes.position() + 5 + length);
        if (type == 0) {
          sent.add(length);
        }
      }
      DataLengths lengths = new DataLengths();
      for (ByteString rest = ByteString.fromByteBuffer(bytes.flip()); rest.nonEmpty(); ) {
        int cut = 1 + random.nextInt(mostCut);
        lengths.note(rest.take(cut));
        rest = rest.drop(cut);
      }
      assertThat(Stream.generate(lengths::next).limit(sent.size())).containsExactlyElementsOf(sent);
      assertThatThrownBy(lengths::next).isInstanceOf(NoSuchElementException.class);
    }
  }
}
