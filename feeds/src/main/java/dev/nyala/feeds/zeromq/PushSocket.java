package dev.nyala.feeds.zeromq;

import dev.nyala.feeds.SinkException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZEvent;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import org.zeromq.ZMonitor;

/**
 * A bound PUSH socket that fails once its receivers change. ZeroMQ itself would go on, and tell
 * nobody of the messages that a receiver took with it.
 */
final class PushSocket implements AutoCloseable {
  private static final int QUEUED_MESSAGES = 16;

  /** A receiver sends only its greeting. */
  private static final int MAX_INCOMING_BYTES = 64 << 10;

  private static final int SEND_SLICE_MILLIS = 100;
  private static final Duration RECEIVER_WAIT = Duration.ofSeconds(30);

  /** Receivers connect again within 200 ms, so several are all there by then. */
  private static final Duration SETTLING_TIME = Duration.ofMillis(500);

  private final ZContext context = new ZContext();
  private final ZMQ.Socket socket = context.createSocket(SocketType.PUSH);
  private final AtomicLong arrivals = new AtomicLong();
  private final AtomicLong departures = new AtomicLong();
  private OptionalLong changesAtStart = OptionalLong.empty();
  private volatile boolean closed;

  PushSocket(String endpoint) throws SinkException {
    try {
      socket.setSndHWM(QUEUED_MESSAGES);
      socket.setMaxMsgSize(MAX_INCOMING_BYTES);
      socket.setSendTimeOut(SEND_SLICE_MILLIS);
      socket.setTCPKeepAlive(1);
      socket.setIPv6(endpoint.contains("["));
      socket.setEventHook(this::note, ZMQ.EVENT_ACCEPTED | ZMQ.EVENT_DISCONNECTED);
      socket.bind(endpoint);
    } catch (ZMQException | IllegalArgumentException failure) {
      context.close();
      throw new SinkException(
          "it cannot be bound: " + failure + ". Stop what uses it, or change zmq-sender-bind.");
    }
  }

  private void note(ZEvent event) {
    (event.getEvent() == ZMonitor.Event.ACCEPTED ? arrivals : departures).incrementAndGet();
  }

  /** Waits for as long as a receiver is there, however slow. */
  void send(byte[] message) throws IOException {
    if (changesAtStart.isEmpty()) {
      awaitReceiver();
    }
    do {
      requireSameReceivers();
    } while (!trySend(message));
  }

  private void awaitReceiver() throws IOException {
    Instant deadline = Instant.now().plus(RECEIVER_WAIT);
    while (arrivals.get() == departures.get()) {
      if (closed || Instant.now().isAfter(deadline)) {
        throw new SinkException("no receiver has connected.");
      }
      sleep(Duration.ofMillis(SEND_SLICE_MILLIS));
    }
    sleep(SETTLING_TIME);
    changesAtStart = OptionalLong.of(changes());
    if (arrivals.get() == departures.get()) {
      throw new SinkException("what connected has left at once. A receiver needs a PULL socket.");
    }
  }

  private static void sleep(Duration time) throws InterruptedIOException {
    try {
      Thread.sleep(time);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  private long changes() {
    return arrivals.get() + departures.get();
  }

  void requireSameReceivers() throws SinkException {
    if (closed || (changesAtStart.isPresent() && changesAtStart.getAsLong() != changes())) {
      throw new SinkException(
          "a receiver has left or joined, so the last messages will be sent again.");
    }
  }

  /** The socket is for one thread at a time. */
  private synchronized boolean trySend(byte[] message) {
    return !closed && socket.send(message);
  }

  /** Any thread. */
  @Override
  public void close() {
    closed = true;
    synchronized (this) {
      context.close();
    }
  }
}
