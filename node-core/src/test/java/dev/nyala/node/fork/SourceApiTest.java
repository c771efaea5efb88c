package dev.nyala.node.fork;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.sun.net.httpserver.HttpServer;
import dev.nyala.chain.execution.StateUnavailableException;
import dev.nyala.client.ApiException;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SourceApiTest {
  private final List<Duration> pauses = new ArrayList<>();
  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);

  SourceApiTest() throws IOException {
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  /** Each reply is a status, a Retry-After and a body. The last is repeated. */
  private SourceApi answering(String... replies) {
    var count = new AtomicInteger();
    server.createContext(
        "/",
        exchange -> {
          String[] reply =
              replies[Math.min(count.getAndIncrement(), replies.length - 1)].split(" ", 3);
          exchange.getResponseHeaders().add("Retry-After", reply[1]);
          exchange.sendResponseHeaders(Integer.parseInt(reply[0]), 0);
          exchange.getResponseBody().write(reply[2].getBytes(UTF_8));
          exchange.close();
        });
    return sourceAt("http://127.0.0.1:" + server.getAddress().getPort() + "/secret?key=hidden");
  }

  private SourceApi sourceAt(String url) {
    return new SourceApi(new ForkSource(new SourceUrl(url), Optional.empty(), false), pauses::add);
  }

  private static ApiException refusalOf(SourceApi source) {
    return catchThrowableOfType(ApiException.class, () -> source.call("get_info", _ -> {}));
  }

  @Test
  void aGatewayThatKnowsNoApiKeyDeniesNoAccount() {
    String words = "{\"error\":{\"code\":0,\"details\":[{\"message\":\"unknown key\"}]}}";
    SourceApi source = answering("403 - unknown key", "500 - " + words);
    assertThat(AccountFetcher.deniesAccount(refusalOf(source))).isFalse();
    assertThat(AccountFetcher.deniesAccount(refusalOf(source))).isTrue();
  }

  @Test
  void aKeyThatTheSourceRepeatsIsLeftOut() {
    SourceApi source = answering("403 - No access to /secret/v1/chain/get_info for hidden");
    assertThat(source.describe(refusalOf(source)))
        .contains("No access")
        .doesNotContain("secret", "hidden");
  }

  @Test
  void aKeyInAReplyThatMakesNoSenseIsLeftOut() {
    SourceApi source = answering("200 - \"hidden has expired\"");
    assertThatExceptionOfType(StateUnavailableException.class)
        .isThrownBy(
            () ->
                SourceOrigin.explaining(
                    source, () -> new BigInteger(source.call("get_info", _ -> {}).text())))
        .withMessageContaining("answers as no Antelope node does")
        .withMessageNotContaining("hidden");
  }

  @Test
  void aPasswordThatSpoilsTheUrlIsNotQuoted() {
    var source = sourceAt("http://localhost:secret/x@127.0.0.1:1");
    assertThatExceptionOfType(StateUnavailableException.class)
        .isThrownBy(() -> source.call("get_info", _ -> {}))
        .withMessageContaining("not a URL")
        .withMessageNotContaining("secret");
  }

  @Test
  void pausesDoubleUnlessTheSourceNamesOne() {
    SourceApi source = answering("503 - busy", "500 - oops", "429 7 {\"error\":{}}", "200 - 12");
    assertThat(source.call("get_info", _ -> {}).uint32()).isEqualTo(12);
    assertThat(pauses).map(Duration::toMillis).containsExactly(250L, 500L, 7_000L);
  }

  @Test
  void aSourceThatStaysBusyIsGivenUp() {
    assertThatExceptionOfType(StateUnavailableException.class)
        .isThrownBy(() -> answering("429 - busy").call("get_info", _ -> {}))
        .withMessageContaining("keeps answering get_info with HTTP 429");
    assertThat(pauses).hasSize(7);
  }

  @Test
  void theSourcesWordsStayOnOneLine() {
    SourceApi source = answering("403 - no\nerror forged");
    assertThatExceptionOfType(ApiException.class)
        .isThrownBy(() -> source.call("get_info", _ -> {}))
        .satisfies(refusal -> assertThat(source.describe(refusal)).hasLineCount(1));
  }

  @Test
  void aNamedErrorIsNotAskedForAgain() {
    SourceApi source = answering("500 - {\"error\":{\"code\":3060003,\"details\":[]}}");
    assertThatExceptionOfType(ApiException.class)
        .isThrownBy(() -> source.call("get_info", _ -> {}));
    assertThat(pauses).isEmpty();
  }
}
