package dev.nyala.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.java_websocket.WebSocketImpl;
import org.java_websocket.client.WebSocketClient;
import org.java_websocket.drafts.Draft;
import org.java_websocket.drafts.Draft_6455;
import org.java_websocket.exceptions.InvalidDataException;
import org.java_websocket.exceptions.LimitExceededException;
import org.java_websocket.exceptions.WebsocketNotConnectedException;
import org.java_websocket.framing.CloseFrame;
import org.java_websocket.framing.DataFrame;
import org.java_websocket.framing.Framedata;
import org.java_websocket.handshake.ServerHandshake;

/**
 * A state-history websocket, read one message at a time, so that a slow reader holds it back. The
 * JDK's websocket will not do: on a busy machine it loses bytes that directly follow the handshake,
 * as the ABI does.
 */
final class ShipSocket implements AutoCloseable {
  static final int MAX_MESSAGE_BYTES = 1 << 30;

  /** It counts from the last bytes, so a large message may take as long as it needs. */
  static final Duration MAX_SILENCE = Duration.ofSeconds(30);

  /** An empty element is the end. */
  private final BlockingQueue<Optional<Bytes>> messages = new LinkedBlockingQueue<>();

  private final Semaphore room = new Semaphore(1);
  private final int maxMessageBytes;
  private final LongSupplier nanoTime;
  private final Connection connection;
  private final Thread reader;
  private volatile long lastHeardNanos;
  private volatile String ending = "";

  /** Begins to connect. A failure to do so shows in {@link #receive}. */
  ShipSocket(URI url, int maxMessageBytes, LongSupplier nanoTime) {
    this.maxMessageBytes = maxMessageBytes;
    this.nanoTime = nanoTime;
    lastHeardNanos = nanoTime.getAsLong();
    connection = new Connection(url, new BoundedMessages());
    reader = Thread.ofVirtual().name("ship-reader").start(this::read);
  }

  void send(Bytes message) throws IOException {
    try {
      connection.send(message.toArray());
    } catch (WebsocketNotConnectedException _) {
      throw ended();
    }
  }

  /** Empty if no whole message has come in that time. It may return sooner. */
  Optional<Bytes> receive(Duration wait) throws IOException, InterruptedException {
    long nanos = Math.min(TimeUnit.NANOSECONDS.convert(wait), nanosOfSilenceLeft());
    Optional<Bytes> message = messages.poll(nanos, TimeUnit.NANOSECONDS);
    if (message != null) {
      lastHeardNanos = nanoTime.getAsLong(); // Until now, it was we who held the node back.
      room.release();
      return Optional.of(message.orElseThrow(this::ended));
    }
    if (nanosOfSilenceLeft() <= 0) {
      throw new SocketTimeoutException("the node has sent nothing for " + MAX_SILENCE);
    }
    return Optional.empty();
  }

  private long nanosOfSilenceLeft() {
    return MAX_SILENCE.toNanos() - (nanoTime.getAsLong() - lastHeardNanos);
  }

  /** An interrupt closes the socket that a virtual thread waits on. */
  @Override
  public void close() {
    reader.interrupt();
  }

  /** The library leaves its socket open after some failures. */
  private void read() {
    try {
      connection.run();
    } finally {
      connection.closeConnection(CloseFrame.ABNORMAL_CLOSE, "its reader has failed");
      try (Socket _ = connection.getSocket()) {
        messages.add(Optional.empty());
      } catch (IOException _) {
        // Nothing is left to lose.
      }
    }
  }

  private EOFException ended() {
    return new EOFException(
        "no connection to " + Urls.shown(connection.getURI().toString()) + ": " + ending);
  }

  private final class Connection extends WebSocketClient {
    Connection(URI url, Draft frames) {
      super(url, frames);
      setDaemon(true);
      setConnectionLostTimeout(0); // A reader that holds the node back does not see its pongs.
    }

    @Override
    public void onOpen(ServerHandshake handshake) {}

    @Override
    public void onMessage(String text) {
      deliver(Bytes.wrap(text.getBytes(UTF_8)));
    }

    @Override
    public void onMessage(ByteBuffer payload) {
      byte[] bytes = new byte[payload.remaining()];
      payload.get(bytes);
      deliver(Bytes.wrap(bytes));
    }

    private void deliver(Bytes message) {
      try {
        room.acquire();
        messages.add(Optional.of(message));
      } catch (InterruptedException _) {
        closeConnection(CloseFrame.ABNORMAL_CLOSE, "the reader is closed");
        Thread.currentThread().interrupt();
      }
    }

    @Override
    public void onError(Exception failure) {
      ending = failure.toString();
    }

    @Override
    public void onClose(int status, String reason, boolean isRemote) {
      if (ending.isEmpty()) {
        ending = "it was closed with status " + status + " " + reason;
      }
    }
  }

  /** The library itself adds up a message's frames only once it holds them all. */
  private final class BoundedMessages extends Draft_6455 {
    private long messageBytes;

    BoundedMessages() {
      super(List.of(), maxMessageBytes);
    }

    @Override
    public List<Framedata> translateFrame(ByteBuffer received) throws InvalidDataException {
      lastHeardNanos = nanoTime.getAsLong();
      return super.translateFrame(received);
    }

    @Override
    public void processFrame(WebSocketImpl socket, Framedata frame) throws InvalidDataException {
      if (frame instanceof DataFrame) {
        messageBytes += frame.getPayloadData().remaining();
        if (messageBytes > maxMessageBytes) {
          throw new LimitExceededException("a message is over " + maxMessageBytes + " bytes");
        }
        messageBytes = frame.isFin() ? 0 : messageBytes;
      }
      super.processFrame(socket, frame);
    }

    @Override
    public Draft copyInstance() {
      return new BoundedMessages();
    }
  }
}
