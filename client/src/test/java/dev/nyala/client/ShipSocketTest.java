package dev.nyala.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.java_websocket.WebSocket;
import org.java_websocket.enums.Opcode;
import org.java_websocket.framing.Framedata;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.server.WebSocketServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class ShipSocketTest {
  private final AtomicLong nanos = new AtomicLong();
  private final Semaphore pongs = new Semaphore(0);
  private final CompletableFuture<Void> listening = new CompletableFuture<>();
  private final CompletableFuture<WebSocket> node = new CompletableFuture<>();
  private final WebSocketServer server =
      new WebSocketServer(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1) {
        @Override
        public void onStart() {
          listening.complete(null);
        }

        @Override
        public void onOpen(WebSocket socket, ClientHandshake handshake) {
          node.complete(socket);
        }

        @Override
        public void onWebsocketPong(WebSocket socket, Framedata frame) {
          pongs.release();
        }

        @Override
        public void onMessage(WebSocket socket, String message) {}

        @Override
        public void onError(WebSocket socket, Exception failure) {}

        @Override
        public void onClose(WebSocket socket, int status, String reason, boolean isRemote) {}
      };

  @BeforeEach
  void listen() {
    server.start();
    listening.join();
  }

  @AfterEach
  void stop() throws InterruptedException {
    server.stop();
  }

  @Test
  void aMessageMayTakeLongerThanAWaitAndThanASilence() throws Exception {
    try (ShipSocket socket = connect()) {
      for (int piece = 0; piece < 5; piece++) {
        send(2, false);
        node.join().sendPing();
        pongs.acquire();
        nanos.addAndGet(ShipSocket.MAX_SILENCE.toNanos() / 2);
        assertThat(socket.receive(Duration.ofMillis(1))).isEmpty();
      }
      send(0, true);
      assertThat(next(socket).size()).isEqualTo(10);
    }
  }

  @Test
  void aSilentNodeIsGivenUp() {
    try (ShipSocket socket = connect()) {
      node.join();
      nanos.addAndGet(ShipSocket.MAX_SILENCE.toNanos());
      assertThatThrownBy(() -> next(socket)).hasMessageContaining("has sent nothing");
    }
  }

  @Test
  void piecesAreRefusedOnceTheyAddUpToTooMuch() throws Exception {
    try (ShipSocket socket = connect()) {
      send(10, true);
      send(10, true);
      assertThat(next(socket).size() + next(socket).size()).isEqualTo(20);
      send(6, false);
      send(6, false);
      assertThatThrownBy(() -> next(socket))
          .hasMessageContaining("over 10 bytes")
          .hasMessageNotContaining("secret");
    }
  }

  private ShipSocket connect() {
    return new ShipSocket(
        URI.create("ws://me:secret@127.0.0.1:" + server.getPort() + "/?key=secret"),
        10,
        nanos::get);
  }

  private void send(int bytes, boolean isLast) {
    node.join().sendFragmentedFrame(Opcode.BINARY, ByteBuffer.allocate(bytes), isLast);
  }

  private static Bytes next(ShipSocket socket) throws IOException, InterruptedException {
    Optional<Bytes> message;
    do {
      message = socket.receive(Duration.ofMinutes(1));
    } while (message.isEmpty());
    return message.get();
  }
}
