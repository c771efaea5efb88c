package dev.nyala.statehistory.ship;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.Json;
import dev.nyala.statehistory.ShipJson;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import tools.jackson.databind.JsonNode;

/** A websocket client that reads only when it is asked to. */
final class ShipClient implements WebSocket.Listener, AutoCloseable {
  private final HttpClient http =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private final BlockingQueue<Bytes> messages = new LinkedBlockingQueue<>();
  private final ByteArrayOutputStream message = new ByteArrayOutputStream();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final WebSocket socket;

  ShipClient(InetSocketAddress server, String query) {
    socket =
        http.newWebSocketBuilder()
            .buildAsync(URI.create("ws://127.0.0.1:" + server.getPort() + "/?" + query), this)
            .join();
  }

  void send(Bytes request) {
    socket.sendBinary(request.asReadOnlyBuffer(), true).join();
  }

  void send(String request) {
    send(ShipJson.ABI.pack("request", Json.parse(request)));
  }

  @CanIgnoreReturnValue
  ShipClient request(long start) {
    send(
        """
        ["get_blocks_request_v1", {"start_block_num": %d, "end_block_num": 4294967295, "max_messages_in_flight": 4294967295,
          "have_positions": [], "irreversible_only": 0, "fetch_block": 1, "fetch_traces": 1, "fetch_deltas": 1,
          "fetch_finality_data": 1}]\
        """
            .formatted(start));
    return this;
  }

  JsonNode next() throws InterruptedException {
    socket.request(1);
    return ShipJson.decode("result", messages.take()).get(1);
  }

  List<JsonNode> through(Digest blockId) throws InterruptedException {
    var results = new ArrayList<JsonNode>();
    do {
      results.add(next());
    } while (!results
        .getLast()
        .get("this_block")
        .get("block_id")
        .asString()
        .equals(blockId.toString()));
    return results;
  }

  /** Two answers in a row show that no block was on its way. */
  void assertQuiet() throws InterruptedException {
    for (int i = 0; i < 2; i++) {
      send("[\"get_status_request_v0\", {}]");
      assertThat(next().has("chain_id")).isTrue();
    }
  }

  CompletableFuture<Void> closed() {
    socket.request(1);
    return closed;
  }

  @Override
  public CompletionStage<?> onText(WebSocket from, CharSequence abi, boolean last) {
    if (!last) {
      from.request(1);
    }
    return null;
  }

  @Override
  public CompletionStage<?> onBinary(WebSocket from, ByteBuffer data, boolean last) {
    while (data.hasRemaining()) {
      message.write(data.get());
    }
    if (last) {
      messages.add(Bytes.wrap(message.toByteArray()));
      message.reset();
    } else {
      from.request(1);
    }
    return null;
  }

  @Override
  public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
    closed.complete(null);
    return null;
  }

  @Override
  public void onError(WebSocket from, Throwable error) {
    closed.complete(null);
  }

  @Override
  public void close() {
    socket.abort();
    http.shutdownNow();
  }
}
