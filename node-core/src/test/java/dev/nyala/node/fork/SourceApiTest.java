package dev.nyala.node.fork;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.sun.net.httpserver.HttpServer;
import dev.nyala.chain.execution.StateUnavailableException;
import dev.nyala.client.ApiException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
    return new SourceApi("http://127.0.0.1:" + server.getAddress().getPort(), pauses::add);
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
        .satisfies(refusal -> assertThat(SourceApi.describe(refusal)).hasLineCount(1));
  }

  @Test
  void aNamedErrorIsNotAskedForAgain() {
    SourceApi source = answering("500 - {\"error\":{\"code\":3060003,\"details\":[]}}");
    assertThatExceptionOfType(ApiException.class)
        .isThrownBy(() -> source.call("get_info", _ -> {}));
    assertThat(pauses).isEmpty();
  }
}
