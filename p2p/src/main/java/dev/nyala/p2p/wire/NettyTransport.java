package dev.nyala.p2p.wire;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.ErrorCode;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Timer;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * TCP on one Netty thread, which is also the P2P loop: a message is handled with no hop between
 * threads.
 */
public final class NettyTransport implements Transport, EventLoop, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");
  private static final WriteBufferWaterMark ROOM = new WriteBufferWaterMark(256 << 10, 1 << 20);
  private static final int CONNECT_TIMEOUT_MILLIS = 10_000;

  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, Threads.named("net"), NioIoHandler.newFactory());

  private final BufferBudget buffers = new BufferBudget(HeapBudget.PEER_BUFFERS.bytes());

  private final InstantSource clock;
  private final Executor resolver;
  private final Consumer<Throwable> onFault;
  private final ChannelFactory<Channel> sockets;

  public NettyTransport(InstantSource clock, Executor resolver, Consumer<Throwable> onFault) {
    this(clock, resolver, onFault, NioSocketChannel::new);
  }

  NettyTransport(
      InstantSource clock,
      Executor resolver,
      Consumer<Throwable> onFault,
      ChannelFactory<Channel> sockets) {
    this.sockets = sockets;
    this.clock = clock;
    this.resolver = resolver;
    this.onFault = onFault;
  }

  @Override
  public EventLoop loop() {
    return this;
  }

  @Override
  public Instant instant() {
    return clock.instant();
  }

  @Override
  public void execute(Runnable task) {
    schedule(Duration.ZERO, task);
  }

  @Override
  @CanIgnoreReturnValue
  public Timer schedule(Duration delay, Runnable task) {
    Runnable guarded =
        () -> {
          try {
            task.run();
          } catch (RuntimeException | Error fault) {
            onFault.accept(fault);
          }
        };
    try {
      if (!delay.isPositive()) {
        group.execute(guarded);
        return () -> {};
      }
      var scheduled = group.schedule(guarded, delay.toNanos(), TimeUnit.NANOSECONDS);
      return () -> scheduled.cancel(false);
    } catch (RejectedExecutionException _) {
      return () -> {}; // The node is stopping.
    }
  }

  @Override
  public void listen(Endpoint address, Function<Wire, Wire.Listener> onAccepted) {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(group)
            .channel(NioServerSocketChannel.class)
            .childHandler(initializer(onAccepted))
            .bind(address.resolve())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw ErrorCode.PLUGIN_CONFIG.because(
          "P2P cannot listen on "
              + address
              + " ("
              + bound.cause()
              + "). Free that address, or change p2p-listen-endpoint.");
    }
    LOG.info("Listening for peers on {}", bound.channel().localAddress());
  }

  @Override
  public void dial(
      Endpoint address, Function<Wire, Wire.Listener> onConnected, Consumer<String> onFailure) {
    resolver.execute(
        () -> {
          InetSocketAddress resolved = address.resolve();
          execute(() -> connect(resolved, onConnected, onFailure));
        });
  }

  private void connect(
      InetSocketAddress address,
      Function<Wire, Wire.Listener> onConnected,
      Consumer<String> onFailure) {
    if (address.isUnresolved()) {
      onFailure.accept("its host name is unknown");
      return;
    }
    new Bootstrap()
        .group(group)
        .channelFactory(sockets)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
        .handler(initializer(onConnected))
        .connect(address)
        .addListener(
            result -> {
              if (!result.isSuccess()) {
                // If no socket could be made, Netty says so on a global thread of its own.
                execute(() -> onFailure.accept(String.valueOf(result.cause().getMessage())));
              }
            });
  }

  private ChannelInitializer<Channel> initializer(Function<Wire, Wire.Listener> onOpen) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        channel.config().setWriteBufferWaterMark(ROOM);
        channel.pipeline().addLast(new NettyWire(channel, buffers, onOpen, onFault));
      }
    };
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
