package dev.nyala.p2p.wire;

import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Endpoint;
import java.util.function.Consumer;
import java.util.function.Function;

/** The network, real or simulated. */
public interface Transport {
  /** The one thread on which all P2P state lives. */
  EventLoop loop();

  /**
   * Returns once the address is open.
   *
   * @throws ChainException if it cannot be
   */
  void listen(Endpoint address, Function<Wire, Wire.Listener> onAccepted);

  /** One of the two callbacks follows, on the loop. */
  void dial(
      Endpoint address, Function<Wire, Wire.Listener> onConnected, Consumer<String> onFailure);
}
