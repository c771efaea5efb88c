package dev.nyala.statehistory.ship;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.platform.files.SocketFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.statehistory.format.ShipAbi;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts state-history clients over TCP and unix sockets. */
public final class ShipServer implements AutoCloseable {
  /** Each has a thread, and about 1 MiB of buffers. */
  static final int MAX_CLIENTS = 256;

  private static final WriteBufferWaterMark UNSENT_BYTES =
      new WriteBufferWaterMark(256 * 1024, 512 * 1024);
  private static final Logger LOG = LoggerFactory.getLogger("state_history");

  private final StateHistory history;
  private final EventLoopGroup network;
  private final ExecutorService sessions;
  private final String abi;
  private final List<Channel> listeners = new ArrayList<>();
  private final List<Path> socketFiles = new ArrayList<>();
  private final Set<Channel> clients = new HashSet<>();
  private boolean closed;

  /**
   * Makes a server that does not listen yet.
   *
   * @param network must use the NIO transport
   * @param threads makes one for each client; they are never interrupted, which would close the
   *     logs' files
   */
  public ShipServer(StateHistory history, EventLoopGroup network, ThreadFactory threads) {
    this.history = history;
    this.network = network;
    abi = ShipAbi.json(history.mayHaveKeyValues());
    sessions = Executors.newThreadPerTaskExecutor(threads);
  }

  /** Returns the address that was bound. */
  @CanIgnoreReturnValue
  public InetSocketAddress listen(InetSocketAddress address) throws IOException {
    var bootstrap =
        new ServerBootstrap()
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true);
    var bound = (InetSocketAddress) bind(bootstrap, address).localAddress();
    LOG.info("Serving state history on {}", bound);
    return bound;
  }

  /** Listens on a unix socket, in place of one that a crash left behind. */
  public void listen(Path socketFile) throws IOException {
    var bootstrap = new ServerBootstrap().channel(NioServerDomainSocketChannel.class);
    var _ = SocketFiles.bind(socketFile, address -> bind(bootstrap, address));
    socketFiles.add(socketFile);
    LOG.info("Serving state history on {}", socketFile);
  }

  private Channel bind(ServerBootstrap bootstrap, SocketAddress address) throws IOException {
    ChannelFuture bound =
        bootstrap
            .group(network)
            .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel client) {
                    accept(client);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new IOException(bound.cause().getMessage(), bound.cause());
    }
    listeners.add(bound.channel());

    return bound.channel();
  }

  private synchronized void accept(Channel client) {
    if (closed || clients.size() >= MAX_CLIENTS) {
      LOG.warn(
          "Refusing the state-history client {}: {} are connected",
          client.remoteAddress(),
          clients.size());
      var _ = client.close();
      return;
    }
    clients.add(client);
    client.closeFuture().addListener(_ -> forget(client));
    new Connection(history, abi, sessions).install(client);
  }

  private synchronized void forget(Channel client) {
    clients.remove(client);
  }

  private synchronized List<Channel> stopAccepting() {
    closed = true;
    return List.copyOf(clients);
  }

  /**
   * Drops all clients, and returns once none is reading the logs. The network must still be
   * running.
   */
  @Override
  public void close() {
    listeners.forEach(listener -> listener.close().awaitUninterruptibly());
    stopAccepting().forEach(Connection::closeNow);
    sessions.close();
    socketFiles.forEach(file -> StorageException.running(file, () -> Files.deleteIfExists(file)));
  }
}
