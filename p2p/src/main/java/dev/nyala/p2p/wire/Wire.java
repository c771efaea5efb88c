package dev.nyala.p2p.wire;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Endpoint;

/** One connection. It is used, and reports, on its {@link Transport}'s loop. */
public interface Wire {
  /** Hears what happens on a wire. */
  interface Listener {
    /** A frame without its size. */
    void onFrame(Bytes payload);

    /** {@link #hasRoom} has become true. */
    void onRoom();

    void onClosed();
  }

  Endpoint remote();

  /** Queues whole frames. A peer that lets too many pile up is dropped. */
  void send(Bytes frames);

  /** Whether little is queued, so that a bulk transfer may go on. */
  boolean hasRoom();

  void setReading(boolean reading);

  /** Closes once what is queued has been sent, or soon. */
  void close();
}
