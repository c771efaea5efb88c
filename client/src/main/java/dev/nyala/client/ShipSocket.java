package dev.nyala.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A state-history websocket, read one message at a time, so that a slow reader holds it back. */
final class ShipSocket implements AutoCloseable {
  private static final int MAX_MESSAGE_BYTES = 1 << 30;

  private final WebSocket socket;
  private final Inbox inbox = new Inbox();

  ShipSocket(HttpClient http, URI url, Duration timeout) throws IOException, InterruptedException {
    socket =
        await(http.newWebSocketBuilder().connectTimeout(timeout).buildAsync(url, inbox), timeout);
  }

  void send(Bytes message, Duration timeout) throws IOException, InterruptedException {
    var _ = await(socket.sendBinary(message.asReadOnlyBuffer(), true), timeout);
  }

  Bytes receive(Duration timeout) throws IOException, InterruptedException {
    CompletableFuture<Bytes> message = inbox.expect();
    socket.request(1);
    return await(message, timeout);
  }

  @Override
  public void close() {
    socket.abort();
  }

  private static <T> T await(CompletableFuture<T> future, Duration timeout)
      throws IOException, InterruptedException {
    try {
      return future.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException failure) {
      throw new IOException(failure.getCause());
    } catch (TimeoutException _) {
      throw new SocketTimeoutException("the node has sent nothing for " + timeout);
    }
  }

  /** Joins the parts of the message that is expected. */
  private static final class Inbox implements WebSocket.Listener {
    private ByteArrayOutputStream parts = new ByteArrayOutputStream();
    private CompletableFuture<Bytes> expected = new CompletableFuture<>();
    private @Nullable Throwable end;

    synchronized CompletableFuture<Bytes> expect() {
      expected = end == null ? new CompletableFuture<>() : CompletableFuture.failedFuture(end);
      return expected;
    }

    @Override
    public void onOpen(WebSocket socket) {
      // The default asks for a message, before anyone expects it.
    }

    @Override
    public @Nullable CompletionStage<?> onText(
        WebSocket socket, CharSequence part, boolean isLast) {
      return onBinary(socket, UTF_8.encode(part.toString()), isLast);
    }

    @Override
    public synchronized @Nullable CompletionStage<?> onBinary(
        WebSocket socket, ByteBuffer part, boolean isLast) {
      if (part.remaining() > MAX_MESSAGE_BYTES - parts.size()) {
        onError(socket, new ProtocolException("a message is over " + MAX_MESSAGE_BYTES + " bytes"));
        return null;
      }
      byte[] bytes = new byte[part.remaining()];
      part.get(bytes);
      parts.writeBytes(bytes);
      if (isLast) {
        expected.complete(Bytes.wrap(parts.toByteArray()));
        parts = new ByteArrayOutputStream();
      } else {
        socket.request(1);
      }
      return null;
    }

    @Override
    public @Nullable CompletionStage<?> onClose(WebSocket socket, int status, String reason) {
      onError(socket, new EOFException("the node closed the connection: " + status + " " + reason));
      return null;
    }

    @Override
    public synchronized void onError(WebSocket socket, Throwable failure) {
      end = failure;
      expected.completeExceptionally(failure);
    }
  }
}
