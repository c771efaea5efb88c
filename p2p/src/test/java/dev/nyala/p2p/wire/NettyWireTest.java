package dev.nyala.p2p.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class NettyWireTest {
  private final EmbeddedChannel channel = new EmbeddedChannel(false, false);
  private final List<Bytes> frames = new ArrayList<>();
  private final BufferBudget budget = new BufferBudget(4 << 20);
  private int readsAskedFor;
  private boolean failsOnFrames;
  private boolean isClosed;

  private final class Recorder extends ChannelOutboundHandlerAdapter implements Wire.Listener {
    @Override
    public void read(ChannelHandlerContext context) {
      readsAskedFor++;
    }

    @Override
    public void onFrame(Bytes payload) {
      frames.add(payload);
      if (failsOnFrames) {
        throw new IllegalStateException("a fault in a handler");
      }
    }

    @Override
    public void onRoom() {}

    @Override
    public void onClosed() {
      isClosed = true;
    }
  }

  /** A peer that does not read. */
  private static final class Unflushed extends ChannelOutboundHandlerAdapter {
    @Override
    public void flush(ChannelHandlerContext context) {}
  }

  private NettyWire open() throws Exception {
    return open(channel);
  }

  private NettyWire open(EmbeddedChannel channel) throws Exception {
    var recorder = new Recorder();
    var wire =
        new NettyWire(
            channel,
            budget,
            _ -> recorder,
            fault -> {
              throw new AssertionError(fault);
            });
    channel.pipeline().addLast(recorder, wire);
    channel.register();
    return wire;
  }

  @Test
  void theWireWithTheMostUnsentIsDroppedWhenAllTogetherHoldTooMuch() throws Exception {
    var other = new EmbeddedChannel(false, false, new Unflushed());
    channel.pipeline().addLast(new Unflushed());
    open(other).send(Bytes.wrap(new byte[3 << 20]));
    assertThat(other.isOpen()).isTrue();

    open().send(Bytes.wrap(new byte[2 << 20]));

    assertThat(other.isOpen()).isFalse();
    assertThat(channel.isOpen()).isTrue();
    channel.finishAndReleaseAll();
  }

  @Test
  void unfinishedFramesCountAgainstTheBudget() throws Exception {
    var other = new EmbeddedChannel(false, false);
    var _ = open(other);
    var _ = open();
    other.writeInbound(startOfLargestFrame(2 << 20));
    channel.writeInbound(startOfLargestFrame(3 << 20));
    channel.runPendingTasks();

    assertThat(other.isOpen()).isTrue();
    assertThat(channel.isOpen()).isFalse();
    assertThat(isClosed).isTrue();
    other.finishAndReleaseAll();
  }

  private static ByteBuf startOfLargestFrame(int bytes) {
    return Unpooled.wrappedBuffer(new byte[bytes]).setIntLE(0, Message.MAX_FRAME_BYTES);
  }

  @Test
  void aPausedWireAsksForNoMoreBytes() throws Exception {
    NettyWire wire = open();

    wire.setReading(false);
    readsAskedFor = 0;
    channel.writeInbound(Unpooled.wrappedBuffer(new byte[] {1, 0, 0, 0, 7, 9, 0}));
    assertThat(frames).containsExactly(Bytes.wrap(new byte[] {7}));
    assertThat(readsAskedFor).isZero();

    wire.setReading(true);
    assertThat(readsAskedFor).isOne();
    channel.finishAndReleaseAll();
  }

  @Test
  void aWireThatIsDroppedAfterAFaultPassesNoMoreFramesOnAndReportsItsEnd() throws Exception {
    var _ = open();
    failsOnFrames = true;

    channel.writeInbound(Unpooled.wrappedBuffer(new byte[] {1, 0, 0, 0, 7, 1, 0, 0, 0, 8}));

    assertThat(frames).containsExactly(Bytes.wrap(new byte[] {7}));
    assertThat(isClosed).isTrue();
    channel.finishAndReleaseAll();
  }
}
