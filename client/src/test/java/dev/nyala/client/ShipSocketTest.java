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
import org.java_websocket.WebSocket;
import org.java_websocket.enums.Opcode;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.server.WebSocketServer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class ShipSocketTest {
  private static final Duration LONG = Duration.ofMinutes(1);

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
  void aMessageOnItsWayOutlastsAWait() throws Exception {
    try (ShipSocket socket = connect(LONG)) {
      send(4, false);
      assertThat(socket.receive(Duration.ofMillis(50))).isEmpty();
      send(6, true);
      assertThat(next(socket).size()).isEqualTo(10);
    }
  }

  @Test
  void aMessageMayTakeLongerThanASilence() throws Exception {
    Duration silence = Duration.ofSeconds(3);
    try (ShipSocket socket = connect(silence)) {
      for (int piece = 0; piece < 10; piece++) {
        send(1, false);
        assertThat(socket.receive(silence.dividedBy(8))).isEmpty();
      }
      send(0, true);
      assertThat(next(socket).size()).isEqualTo(10);
    }
  }

  @Test
  void aSilentNodeIsGivenUp() {
    try (ShipSocket socket = connect(Duration.ofMillis(100))) {
      assertThatThrownBy(() -> next(socket)).hasMessageContaining("has sent nothing");
    }
  }

  @Test
  void piecesAreRefusedOnceTheyAddUpToTooMuch() throws Exception {
    try (ShipSocket socket = connect(LONG)) {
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

  private ShipSocket connect(Duration silence) {
    return new ShipSocket(
        URI.create("ws://me:secret@127.0.0.1:" + server.getPort() + "/?key=secret"),
        new ShipSocket.Limits(10, silence));
  }

  private void send(int bytes, boolean isLast) {
    node.join().sendFragmentedFrame(Opcode.BINARY, ByteBuffer.allocate(bytes), isLast);
  }

  private static Bytes next(ShipSocket socket) throws IOException, InterruptedException {
    Optional<Bytes> message;
    do {
      message = socket.receive(LONG);
    } while (message.isEmpty());
    return message.get();
  }
}
