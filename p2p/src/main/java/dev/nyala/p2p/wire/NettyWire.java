package dev.nyala.p2p.wire;

import static java.util.Objects.requireNonNull;

import dev.nyala.platform.threads.Faults;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Endpoint;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A TCP connection. */
final class NettyWire extends ByteToMessageDecoder implements Wire, BufferBudget.Holder {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");

  /** Half a minute of full blocks. */
  private static final long MAX_QUEUED_BYTES = 64 << 20;

  /** A smaller buffer for reading is not worth the budget's count. */
  private static final int LARGE_BUFFER_BYTES = 1 << 20;

  private static final long LINGER_SECONDS = 2;

  private final Channel channel;
  private final BufferBudget budget;
  private final Function<Wire, Listener> onOpen;
  private final Consumer<Throwable> onFault;
  private Endpoint remote = new Endpoint("", 0);
  private @Nullable Listener listener;
  private boolean closing;

  NettyWire(
      Channel channel,
      BufferBudget budget,
      Function<Wire, Listener> onOpen,
      Consumer<Throwable> onFault) {
    this.channel = channel;
    this.budget = budget;
    this.onOpen = onOpen;
    this.onFault = onFault;
  }

  @Override
  public Endpoint remote() {
    return remote;
  }

  @Override
  public void send(Bytes frames) {
    if (channel.bytesBeforeWritable() > MAX_QUEUED_BYTES && channel.isActive()) {
      LOG.warn("Dropping {}, which does not read what it is sent", remote);
      closing = true;
      var _ = channel.close();
    } else if (!closing) {
      channel
          .writeAndFlush(Unpooled.wrappedBuffer(frames.unsafeArray()))
          .addListener(sent -> Faults.raiseShortage(sent.cause()));
      if (!channel.isWritable() && channel.isActive()) {
        budget.onGrown(this);
      }
    }
  }

  @Override
  public long bufferedBytes() {
    return channel.isActive() ? channel.bytesBeforeWritable() + internalBuffer().capacity() : 0;
  }

  @Override
  public void evict() {
    LOG.warn("Dropping {}, which holds the most of the memory that connections share", remote);
    closing = true;
    var _ = channel.close();
  }

  @Override
  public boolean hasRoom() {
    return channel.isWritable();
  }

  @Override
  public void setReading(boolean reading) {
    channel.config().setAutoRead(reading);
  }

  @Override
  public void close() {
    if (!closing) {
      closing = true;
      channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
      var _ =
          channel
              .eventLoop()
              .schedule(
                  () -> {
                    var _ = channel.close();
                  },
                  LINGER_SECONDS,
                  TimeUnit.SECONDS);
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    if (channel.remoteAddress() instanceof InetSocketAddress address) {
      remote = new Endpoint(address.getAddress().getHostAddress(), address.getPort());
    }
    listener = onOpen.apply(this);
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    while (!closing && in.readableBytes() >= Integer.BYTES) {
      long size = in.getUnsignedIntLE(in.readerIndex());
      if (size == 0 || size > Message.MAX_FRAME_BYTES) {
        LOG.warn("Dropping {}, which sent a frame of {} bytes", remote, size);
        close();
      } else if (in.readableBytes() < Integer.BYTES + size) {
        if (in.capacity() > LARGE_BUFFER_BYTES) {
          budget.onGrown(this);
        }
        return;
      } else {
        byte[] payload = new byte[(int) size];
        in.skipBytes(Integer.BYTES).readBytes(payload);
        requireNonNull(listener).onFrame(Bytes.wrap(payload));
      }
    }
    if (closing) {
      in.skipBytes(in.readableBytes());
    }
  }

  /** The inherited method asks for more after a read that passed nothing on, even while paused. */
  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    discardSomeReadBytes();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (listener != null && channel.isWritable()) {
      listener.onRoom();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) throws Exception {
    // First, since the inherited method decodes what is left, and must not throw past the listener.
    closing = true;
    budget.forget(this);
    super.channelInactive(context);
    if (listener != null) {
      listener.onClosed();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof Error || Faults.shortageIn(cause) != null) {
      onFault.accept(cause);
    } else if (cause instanceof IOException) {
      LOG.debug("Lost {}: {}", remote, cause.getMessage());
    } else {
      LOG.error("Dropping {} after a fault", remote, cause);
    }
    closing = true;
    var _ = context.close();
  }
}
