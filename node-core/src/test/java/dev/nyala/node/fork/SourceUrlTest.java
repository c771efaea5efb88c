package dev.nyala.node.fork;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceUrlTest {
  @ParameterizedTest
  @CsvSource({
    "http://me:secret@127.0.0.1:1/secret?secret, 127.0.0.1:1",
    "node.example?key=secret, node.example",
    "http://127.0.0.1:1/key@secret, at that URL"
  })
  void itsTextIsTheHostAlone(String url, String shown) {
    assertThat(new SourceUrl(url)).hasToString(shown);
  }

  @Test
  void eachLongPartIsHiddenAsItWasSentAndAsItDecodes() {
    var url = new SourceUrl("https://me:password@node.example/eos/project?v=1&key=ab%2Fcd+ef");
    assertThat(
            url.hideIn("password, project, ab%2Fcd+ef, ab/cd+ef, ab/cd ef: 1 eos at node.example"))
        .isEqualTo("..., ..., ..., ..., ...: 1 eos at node.example");
  }
}
