package dev.nyala.p2p.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Endpoint;
import io.netty.channel.ChannelException;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class NettyTransportTest {
  @Test
  void aDialThatGetsNoSocketFailsOnTheLoop() throws Exception {
    var toldOn = new CompletableFuture<Thread>();
    try (var transport =
        new NettyTransport(
            InstantSource.system(),
            Runnable::run,
            toldOn::completeExceptionally,
            () -> {
              throw new ChannelException("Too many open files");
            })) {
      transport.dial(
          new Endpoint("127.0.0.1", 9876),
          _ -> {
            throw new AssertionError("there is no socket to connect");
          },
          _ -> toldOn.complete(Thread.currentThread()));

      assertThat(toldOn.get(10, TimeUnit.SECONDS))
          .isSameAs(transport.call(Thread::currentThread).get(10, TimeUnit.SECONDS));
    }
  }
}
