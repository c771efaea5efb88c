package dev.nyala.feeds.webhook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.feeds.StreamCursor;
import dev.nyala.protocol.Bytes;
import dev.nyala.statehistory.Recording;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class WebhookCursorTest {
  @Test
  void aFileOfFormatOneCanBeRead() throws IOException {
    try (InputStream in = StreamCursor.class.getResourceAsStream("webhook-cursor-v1.json")) {
      var cursor =
          new StreamCursor(
              Recording.GENESIS.chainId(),
              List.of(Recording.block(7).id(), Recording.block(8).id()));
      assertThat(WebhookCursor.parse(Bytes.wrap(in.readAllBytes())))
          .isEqualTo(new WebhookCursor(cursor, 2, true));
    }
  }

  @Test
  void aNewerOrDamagedFileIsRefused() {
    assertThatThrownBy(() -> WebhookCursor.parse(Bytes.ofUtf8("{\"version\": 2}")))
        .hasMessageContaining("not of format 1");
    assertThatThrownBy(() -> WebhookCursor.parse(Bytes.ofUtf8("{\"vers")))
        .hasMessageContaining("cannot be read");
  }
}
