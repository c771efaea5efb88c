package dev.nyala.feeds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.statehistory.Recording;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class StreamCursorTest {
  @Test
  void aCursorOfFormatOneCanBeRead() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("kafka-cursor-v1.json")) {
      StreamCursor cursor = StreamCursor.parse(Bytes.wrap(in.readAllBytes()));
      assertThat(cursor)
          .isEqualTo(
              new StreamCursor(
                  Recording.GENESIS.chainId(),
                  List.of(Recording.block(7).id(), Recording.block(8).id()),
                  OptionalLong.of(3),
                  false));
      assertThat(cursor.nextNum()).isEqualTo(8);
    }
  }

  @Test
  void aCursorWithinAWholeStateStaysSo() {
    var cursor =
        new StreamCursor(
            Recording.GENESIS.chainId(),
            List.of(Recording.block(8).id()),
            OptionalLong.of(3),
            true);
    assertThat(StreamCursor.parse(cursor.toJson())).isEqualTo(cursor);
  }

  @Test
  void aNewerCursorIsRefused() {
    assertThatThrownBy(() -> StreamCursor.parse(Bytes.ofUtf8("{\"version\": 2}")))
        .hasMessageContaining("not of format 1");
  }
}
