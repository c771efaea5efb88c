package dev.nyala.chain.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.LinearMemory;
import java.io.ByteArrayOutputStream;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemorySpanTest {
  private static final int PAGES = 64;

  private final LinearMemory memory = new LinearMemory();

  MemorySpanTest() {
    memory.reset(PAGES, PAGES);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2_046, 2_047, 100_000})
  void aValueIsReadWithoutCopyingAllThatFollowsIt(int size) {
    Bytes value = Bytes.wrap(random(size));
    memory.write(0, new ByteWriter().writeBytes(value).toArray());
    var whole = new MemorySpan(memory, 0, memory.size());

    assertThat(whole.<Bytes>unpack(ByteReader::readBytes)).isEqualTo(value);
    assertThat(whole.<Integer>unpack(in -> in.readBytes().size() + in.remaining()))
        .isLessThan(2_048 + 8 * size);
  }

  @Test
  void aValueThatPassesTheEndIsRefused() {
    memory.write(0, new ByteWriter().writeBytes(Bytes.wrap(random(50_000))).toArray());
    assertThatThrownBy(() -> new MemorySpan(memory, 0, 50_000).unpack(ByteReader::readBytes))
        .isInstanceOf(ChainException.class)
        .hasMessageContaining("ends early");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 16_384, 50_001})
  void theChunksMakeUpTheWhole(int size) {
    memory.write(3, random(size));
    var joined = new ByteArrayOutputStream();
    new MemorySpan(memory, 3, size).forEachChunk((chunk, count) -> joined.write(chunk, 0, count));
    assertThat(joined.toByteArray()).isEqualTo(random(size));
  }

  @Test
  void spansThatMeetAcrossTwoGibibytesOverlap() {
    var low = new MemorySpan(memory, Integer.MAX_VALUE, 2);
    MemorySpan.requireDisjoint(low, new MemorySpan(memory, Integer.MIN_VALUE + 1, 1));
    assertThatThrownBy(
            () -> MemorySpan.requireDisjoint(low, new MemorySpan(memory, Integer.MIN_VALUE, 1)))
        .hasMessageContaining("overlap");
  }

  private static byte[] random(int size) {
    var bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }
}
