package dev.nyala.statehistory.ship;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.Json;
import dev.nyala.statehistory.ShipJson;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.java_websocket.client.WebSocketClient;
import org.java_websocket.framing.CloseFrame;
import org.java_websocket.handshake.ServerHandshake;
import tools.jackson.databind.JsonNode;

/** A websocket client that keeps the results until it is asked for them. */
final class ShipClient implements AutoCloseable {
  /** An empty element is the end. */
  private final BlockingQueue<Optional<Bytes>> messages = new LinkedBlockingQueue<>();

  private final CompletableFuture<Void> opened = new CompletableFuture<>();
  private final CompletableFuture<String> closed = new CompletableFuture<>();
  private final WebSocketClient socket;

  ShipClient(InetSocketAddress server, String query) {
    socket = new Connection(URI.create("ws://127.0.0.1:" + server.getPort() + "/?" + query));
    socket.connect();
    opened.join();
  }

  void send(Bytes request) {
    socket.send(request.toArray());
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
    Bytes message = messages.take().orElseThrow(() -> new AssertionError(closed.join()));
    return ShipJson.decode("result", message).get(1);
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

  CompletableFuture<String> closed() {
    return closed;
  }

  @Override
  public void close() {
    socket.closeConnection(CloseFrame.ABNORMAL_CLOSE, "the test has ended");
  }

  private final class Connection extends WebSocketClient {
    Connection(URI url) {
      super(url);
    }

    @Override
    public void onOpen(ServerHandshake handshake) {
      opened.complete(null);
    }

    @Override
    public void onMessage(String abi) {}

    @Override
    public void onMessage(ByteBuffer result) {
      byte[] bytes = new byte[result.remaining()];
      result.get(bytes);
      messages.add(Optional.of(Bytes.wrap(bytes)));
    }

    @Override
    public void onError(Exception failure) {
      closed.complete(failure.toString());
    }

    @Override
    public void onClose(int status, String reason, boolean isRemote) {
      closed.complete("closed with status " + status + " " + reason);
      opened.completeExceptionally(new IllegalStateException(reason));
      messages.add(Optional.empty());
    }
  }
}
