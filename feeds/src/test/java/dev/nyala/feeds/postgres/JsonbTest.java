package dev.nyala.feeds.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class JsonbTest {
  @Property(seed = "1", tries = 500)
  void onlyANulIsReplaced(@ForAll List<@From("pieces") String> pieces) {
    String text = String.join("", pieces);
    assertThat(Json.parse(Jsonb.of(new JsonWriter().text(text).toBytes())).string())
        .isEqualTo(text.replace('\0', '␀'));
  }

  @Provide
  Arbitrary<String> pieces() {
    return Arbitraries.of("\0", "\\", "u0000", "\"", "\1", "é");
  }
}
