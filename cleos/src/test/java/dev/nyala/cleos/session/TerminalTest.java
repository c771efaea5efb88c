package dev.nyala.cleos.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TerminalTest {
  private final ByteArrayOutputStream shown = new ByteArrayOutputStream();
  private final PrintStream out = new PrintStream(shown, true, StandardCharsets.UTF_8);

  private Terminal reading(String input, Charset charset) {
    return new Terminal(new ByteArrayInputStream(input.getBytes(charset)), out, out);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aSecretIsReadAsWindowsSavesIt(String charset) {
    assertThat(reading("\ufeffsecret\r\n", Charset.forName(charset)).askSecret(out, ""))
        .isEqualTo("secret");
  }

  @Test
  void aSecretTakesOneLine() {
    Terminal terminal = reading("one\ntwo", StandardCharsets.UTF_8);
    assertThat(terminal.askSecret(out, "")).isEqualTo("one");
    assertThat(terminal.input()).hasContent("two");
  }

  @Test
  void anEndlessLineIsRefused() {
    assertThatThrownBy(() -> reading("a".repeat(5_000), StandardCharsets.UTF_8).askSecret(out, ""))
        .hasMessageContaining("too long");
  }

  @Test
  void aTracedRequestHidesAPasswordOfAnyForm() {
    var global = new Arguments();
    global.add("--print-request", "");
    new HttpTracer(reading("", StandardCharsets.UTF_8), global)
        .onRequest("POST /v1/wallet/unlock HTTP/1.1", Bytes.ofUtf8("[\"mine\",\"hunter2\"]"));
    assertThat(shown.toString(StandardCharsets.UTF_8)).contains("mine").doesNotContain("hunter2");
  }
}
