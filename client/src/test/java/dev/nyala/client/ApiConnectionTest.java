package dev.nyala.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Replies that no node sends, but that proxies and broken connections do. */
@Timeout(120)
class ApiConnectionTest {
  private static final String OK = "HTTP/1.1 200 OK\r\n";

  private final CompletableFuture<String> request = new CompletableFuture<>();
  private ServerSocket server;

  @BeforeEach
  void listen() throws IOException {
    server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        OK + "content-LENGTH: 7\r\n\r\n{\"a\":1}and more",
        OK + "Transfer-Encoding: chunked\r\n\r\n3;x=y\r\n{\"a\r\n4\r\n\":1}\r\n0\r\n\r\n",
        "HTTP/1.0 202 Accepted\r\n\r\n{\"a\":1}"
      })
  void aBodyEndsByItsLengthItsChunksOrTheConnection(String reply) {
    assertThat(answering(reply).call("/v1/x").toJson()).isEqualTo("{\"a\":1}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Content-Length: 9|1|before its reply was whole",
        "Transfer-Encoding: chunked|5|before its reply was whole",
        "Content-Length: -1|1|malformed",
        "Content-Length: 2000000000|1|ask for less"
      })
  void aReplyThatIsNotWholeIsNotTakenForOne(String header, String body, String reason) {
    assertThatThrownBy(() -> answering(OK + header + "\r\n\r\n" + body).call("/v1/x"))
        .isInstanceOf(ConnectionException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void aPageOfAProxyIsQuotedWithItsStatus() {
    assertThatThrownBy(() -> answering("HTTP/1.1 502 Bad Gateway\r\n\r\n<html>down").call("/v1/x"))
        .isInstanceOf(ApiException.class)
        .hasMessageContainingAll("502", "<html>down");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "301 Moved|Location: https://a.example/v1/x?key=secret|moved to https://a.example/v1/x. Use",
        "404 Not Found|A: b|--plugin eosio::producer_api_plugin"
      })
  void aRefusalWithoutABodyGetsItsRemedy(String status, String header, String remedy) {
    ApiConnection api = answering("HTTP/1.1 " + status + "\r\n" + header + "\r\n\r\n");
    assertThatThrownBy(() -> api.call("/v1/producer/x")).hasMessageContaining(remedy);
  }

  @Test
  void aUnixSocketThatAcceptsNothingIsGivenUp(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("s");
    try (var listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      listener.bind(UnixDomainSocketAddress.of(file), 1);
      ApiConnection api = ApiConnection.to("unix://" + file).withTimeout(Duration.ofMillis(50));
      // The first calls fill the backlog.
      for (int call = 0; call < 4; call++) {
        assertThatThrownBy(() -> api.call("/v1/x")).isInstanceOf(ConnectionException.class);
      }
    }
  }

  @Test
  void aSilentServerIsGivenUp() {
    ApiConnection silent = ApiConnection.to(address()).withTimeout(Duration.ofMillis(200));
    assertThatThrownBy(() -> silent.call("/v1/x"))
        .hasMessageContaining("no reply came within 200 ms");
  }

  @Test
  void theUrlsPathAndLoginAreSentAndAHeaderReplacesTheUsualOne() {
    var _ = answering(OK + "\r\n{}");
    new ApiConnection(
            "http://me:secret@" + address() + "/eos/",
            List.of("host: other"),
            true,
            Duration.ofMinutes(1),
            ApiConnection.Observer.NONE)
        .call("/v1/x");
    assertThat(request.join().lines())
        .startsWith("POST /eos/v1/x HTTP/1.1")
        .contains("host: other", "Authorization: Basic bWU6c2VjcmV0")
        .noneMatch(line -> line.startsWith("Host"));
  }

  @ParameterizedTest
  @CsvSource({
    "?key=a%2Bb/, /v1/x?key=a%2Bb/",
    "/?key=a, /v1/x?key=a",
    "/eos/?a=1&b=2#c, /eos/v1/x?a=1&b=2"
  })
  void theUrlsQueryFollowsTheRoute(String afterHost, String target) {
    var _ = answering(OK + "\r\n{}");
    ApiConnection.to(address() + afterHost).call("/v1/x");
    assertThat(request.join()).startsWith("POST " + target + " HTTP/1.1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"http://me:secret@%s", "me:secret@%s", "%s/?key=secret", "%s?key=secret|"})
  void anErrorDoesNotRepeatTheUrlsPasswordOrQuery(String form) throws IOException {
    String url = form.formatted(address());
    server.close();
    assertThatThrownBy(() -> ApiConnection.to(url).call("/v1/x"))
        .hasMessageContaining(address())
        .satisfies(
            failure -> assertThat(Throwables.getStackTrace(failure)).doesNotContain("secret"));
  }

  @Test
  void aQueryThatAProxyRepeatsIsLeftOut() {
    var _ = answering("HTTP/1.1 403 Forbidden\r\n\r\nNo access to /v1/x?key=secret");
    assertThatThrownBy(() -> ApiConnection.to(address() + "?key=secret").call("/v1/x"))
        .hasMessageEndingWith("No access to /v1/x?...");
  }

  @Test
  void aHeaderCannotStartAnother() {
    assertThatThrownBy(
            () ->
                new ApiConnection(
                    address(),
                    List.of("A: b\r\nC: d"),
                    true,
                    Duration.ZERO,
                    ApiConnection.Observer.NONE))
        .hasMessageContaining("one line");
  }

  private String address() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  private ApiConnection answering(String reply) {
    Thread.ofVirtual()
        .start(
            () -> {
              try (Socket socket = server.accept()) {
                var lines =
                    new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                        .lines();
                request.complete(lines.takeWhile(line -> !line.isEmpty()).collect(joining("\n")));
                socket.getOutputStream().write(reply.getBytes(UTF_8));
              } catch (IOException failure) {
                request.completeExceptionally(failure);
              }
            });
    return ApiConnection.to(address());
  }
}
