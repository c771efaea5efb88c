package dev.nyala.httpapi.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.timeout.IdleStateEvent;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ConnectionTest {
  private static final HttpSettings SETTINGS =
      new HttpSettings(List.of(), Map.of(), null, null, 1_024, 1 << 20, 10, true, false);

  /** A client that has not read its reply yet. */
  private static final class Unread extends ChannelOutboundHandlerAdapter {
    @Override
    public void flush(ChannelHandlerContext context) {}
  }

  private final EmbeddedChannel channel =
      new EmbeddedChannel(
          new Unread(),
          new Connection(
              SETTINGS,
              new InFlight(SETTINGS),
              new RequestDispatcher(Map.of(), Runnable::run, false, _ -> {})));

  @Test
  void anIdleClientIsDropped() {
    fireIdleTimer();

    assertThat(channel.isOpen()).isFalse();
  }

  @Test
  void aClientThatAsksJustBeforeTheIdleTimerFiresHasAWholePeriodToRead() {
    channel.writeInbound(new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/"));

    fireIdleTimer();
    assertThat(channel.isOpen()).isTrue();

    fireIdleTimer();
    assertThat(channel.isOpen()).isFalse();
  }

  private void fireIdleTimer() {
    channel.pipeline().fireUserEventTriggered(IdleStateEvent.WRITER_IDLE_STATE_EVENT);
  }
}
