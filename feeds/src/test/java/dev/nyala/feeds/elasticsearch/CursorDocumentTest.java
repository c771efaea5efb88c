package dev.nyala.feeds.elasticsearch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.feeds.StreamCursor;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.Json;
import dev.nyala.statehistory.Recording;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class CursorDocumentTest {
  @Test
  void aDocumentOfFormatOneCanBeRead() throws IOException {
    try (InputStream in = StreamCursor.class.getResourceAsStream("elasticsearch-cursor-v1.json")) {
      var cursor =
          new StreamCursor(
              Recording.GENESIS.chainId(),
              List.of(Recording.block(7).id(), Recording.block(8).id()));
      assertThat(CursorDocument.parse(Json.parse(Bytes.wrap(in.readAllBytes()))))
          .isEqualTo(
              new CursorDocument(3, 7, Optional.of(cursor), "if_seq_no=9&if_primary_term=2"));
    }
  }

  @Test
  void aNewerOneIsRefused() {
    assertThatThrownBy(() -> CursorDocument.parse(Json.parse("{\"_source\": {\"format\": 2}}")))
        .hasMessageContaining("not of format 1");
  }
}
