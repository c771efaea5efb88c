package dev.nyala.failover.log;

import dev.nyala.p2p.wire.Transport;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Digest;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * What a member of a group runs on: the machine's, or the simulator's.
 *
 * @param transport one of its own, whose loop may wait for the disk
 * @param random for timers and the ids of requests; it must differ from one start to the next
 * @param onFault hears of a fault of the machine or of this program; the node must stop
 */
public record GroupHost(
    Digest chainId,
    Path logFile,
    Transport transport,
    RandomGenerator random,
    Consumer<Throwable> onFault) {

  /** Stops the node if this work fails. */
  public void watch(CompletableFuture<?> work) {
    Futures.onFailure(work, onFault);
  }

  public EventLoop loop() {
    return transport.loop();
  }
}
