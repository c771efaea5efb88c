package dev.nyala.chain.consensus.finality;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SlidingListTest {
  private record Pair(SlidingList<Long> window, List<Long> model) {}

  @Test
  void aWindowThatStartsInsideAPageHashesRightAtEverySize() {
    SlidingList<Long> window =
        SlidingList.of(LongStream.range(0, 156).boxed().toList()).slide(156, 0L);
    for (long added = 1; added < 700; added++) {
      // Half-way, the window leaves its first page, and so starts with a whole one.
      window = window.slide(added == 400 ? 100 : 0, added);
      MessageDigest hash = Digest.newSha256();
      window.hashInto(hash, ByteWriter::writeInt64);
      assertThat(Digest.finish(hash))
          .isEqualTo(new ByteWriter().writeList(window, ByteWriter::writeInt64).digest());
    }
  }

  @Test
  void windowsThatShareTheirPagesEachKeepAndHashTheirOwnElements() {
    var random = new Random(1);
    var all = new ArrayList<>(List.of(new Pair(SlidingList.of(List.<Long>of()), List.of())));
    for (int i = 0; i < 4_000; i++) {
      int back = random.nextInt(20) == 0 ? random.nextInt(Math.min(8, all.size())) : 0;
      Pair parent = all.get(all.size() - 1 - back);
      int size = parent.model().size();
      int dropped = random.nextInt(500) == 0 ? random.nextInt(size + 1) : 0;
      long added = random.nextInt(3);
      var model = new ArrayList<>(parent.model().subList(dropped, size));
      model.add(added);
      all.add(new Pair(parent.window().slide(dropped, added), model));
    }
    assertThat(all).anyMatch(pair -> pair.model().size() > 600);
    for (Pair pair : all) {
      MessageDigest hash = Digest.newSha256();
      pair.window().hashInto(hash, ByteWriter::writeInt64);
      assertThat(pair.window()).isEqualTo(pair.model());
      assertThat(Digest.finish(hash))
          .isEqualTo(new ByteWriter().writeList(pair.model(), ByteWriter::writeInt64).digest());
    }
  }
}
