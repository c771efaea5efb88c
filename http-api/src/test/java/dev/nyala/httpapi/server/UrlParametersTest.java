package dev.nyala.httpapi.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import java.util.List;
import org.junit.jupiter.api.Test;

class UrlParametersTest {
  private static String read(String target, String... inPath) {
    return UrlParameters.read(target, "/api/x", List.of(inPath), Bytes.ofUtf8("the body"))
        .toUtf8()
        .replace('"', '\'');
  }

  @Test
  void thePathComesBeforeTheQueryAndItsLastParameterTakesTheRest() {
    assertThat(read("/api/x/one/two/three?a=other&c=3", "a", "b"))
        .isEqualTo("{'a':'one','b':'two/three','c':'3'}");
    assertThat(read("/api/x/one", "a", "b")).isEqualTo("{'a':'one'}");
  }

  @Test
  void aValueStaysTextAndRepeatsAreJoined() {
    assertThat(read("/api/x?memo=a;b+%22%7D&n=1&n=2")).isEqualTo("{'memo':'a;b \\'}','n':'1,2'}");
  }

  @Test
  void aUrlWithoutParametersLeavesTheBody() {
    assertThat(read("/api/x")).isEqualTo("the body");
  }
}
